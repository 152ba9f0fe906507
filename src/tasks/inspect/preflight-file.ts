// `preflight` on a graph that a file of Cypher builds, by the interpreter.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { asOffenders, breachesIn } from '../../interpreter/breaches';
import { nodeNamed } from '../../interpreter/graph-file';
import { literalValue } from '../../interpreter/literal';
import { ruleHolds } from '../../interpreter/rules';
import { runMigration } from '../../interpreter/run';
import { Graph } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import { findAll } from '../../language/cypher/walk';
import {
  type ParameterOptions,
  parameterTexts,
  requireParameters,
  wrongParameter,
} from '../../language/model/given-parameters';
import { leafSteps, type Project, treeOf } from '../../language/model/migration';
import { hasType } from '../../language/values/types';
import { type Value, ValueError } from '../../language/values/value';
import type { Stage } from '../../project/history/stages';
import { bindingTypes } from '../../prover/problem/premises';
import { blameFor, startOf } from '../../prover/trial/blame';
import { offendersOf } from '../../prover/trial/offenders';
import { SCHEDULES, Trial, type Witness } from '../../prover/trial/trial';
import { unmetFinding } from './findings';
import type { PreflightFinding } from './result';

/** The graph, with what the parameters and names of the stage stand for. */
function worldFor(graph: Graph, stage: Stage, project: Project, options: ParameterOptions): World {
  requireParameters([stage.migration], options);
  const texts = parameterTexts([stage.migration], options);
  const bindings = new Map<string, Value>();
  for (const [name, type] of bindingTypes(stage)) {
    const value = name.startsWith('$') ? literalValue(texts.get(name.slice(1)) as string) : name;
    if (type !== 'NODE' && !hasType(value, type)) throw wrongParameter(name.slice(1), type);
    bindings.set(name, type === 'NODE' ? nodeNamed(graph, project.nameKey, name, value) : value);
  }
  return { graph, bindings };
}

/** The abort of the first run that fails, or else each rule that this run breaks. */
function witnessesOn(world: World, stage: Stage): Witness[] {
  const trial = new Trial(stage, [], () => [], { kind: 'any' });
  const first = trial.confirm(world, SCHEDULES);
  if (!first) return [];
  if (first.kind === 'abort') return [first];
  return stage.wanted.flatMap(
    (broken) => trial.with({ kind: 'violation', broken }).confirm(world, [first.schedule]) ?? [],
  );
}

function findingOf(witness: Witness, stage: Stage): PreflightFinding {
  const { source, at } = blameFor(witness, stage) ?? startOf(stage);
  const { kind, rule } = witness;
  if (witness.kind === 'abort') {
    const offenders = asOffenders([offendersOf(witness, stage).slice(0, LIMITS.shown.offenders)]);
    return { kind, rule, message: witness.failure.message, ...source.locate(at), offenders };
  }
  const { offenders } = breachesIn(witness.outcome.world, witness.broken);
  return { kind, rule, message: witness.broken.complaint, ...source.locate(at), offenders };
}

function findingsOn(world: World, stage: Stage): PreflightFinding[] {
  const unmet = stage.migration.requires.filter(({ body }) => !ruleHolds(body, world));
  if (unmet.length > 0) return unmet.map((rule) => unmetFinding(rule, breachesIn(world, rule).offenders));
  return witnessesOn(world, stage).map((witness) => findingOf(witness, stage));
}

/** For what stops the interpreter. Any other error is thrown on. */
function findingOfError(error: unknown, { migration }: Stage): PreflightFinding {
  const place = { file: migration.file, line: 1, column: 1, offenders: [] };
  if (error instanceof ValueError) return { kind: 'abort', rule: 'expression-error', message: error.message, ...place };
  if (!(error instanceof Unsupported)) throw error;
  return { kind: 'unsupported', message: `graphmig has no model of ${error.message}`, ...place };
}

export const readsCsv = ({ migration }: Stage): boolean =>
  findAll(leafSteps(migration.steps).map(treeOf), 'loadCsv').length > 0;

/** The findings of each stage, up to the first that has any. */
export function preflightOnGraph(
  start: Graph,
  stages: Stage[],
  project: Project,
  options: ParameterOptions,
): PreflightFinding[][] {
  const all: PreflightFinding[][] = [];
  let graph = start;
  for (const stage of stages) {
    let findings: PreflightFinding[];
    try {
      if (readsCsv(stage)) throw new Unsupported('the lines of a CSV file');
      const world = worldFor(graph, stage, project, options);
      graph = runMigration(stage.timeline.operations, world).world.graph;
      findings = findingsOn(world, stage);
    } catch (error) {
      findings = [findingOfError(error, stage)];
    }
    all.push(findings);
    if (findings.length > 0) break;
  }
  return all;
}
