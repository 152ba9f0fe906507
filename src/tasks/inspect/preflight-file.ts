// `check` and `preflight` on a graph that a file of Cypher builds, by the interpreter.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { breachesIn, described } from '../../interpreter/breaches';
import { nodeNamed } from '../../interpreter/graph-file';
import { literalValue } from '../../interpreter/literal';
import { ruleHolds, runMigration, type World } from '../../interpreter/run';
import { Graph } from '../../interpreter/store/graph';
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
import { SCHEDULES, Trial } from '../../prover/trial/trial';
import type { PreflightFinding } from './result';

function bound(graph: Graph, stage: Stage, project: Project, options: ParameterOptions): World {
  requireParameters([stage.migration], options);
  const texts = parameterTexts([stage.migration], options);
  const bindings = [...bindingTypes(stage)].map(([name, type]): [string, Value] => {
    const value = name.startsWith('$') ? literalValue(texts.get(name.slice(1)) as string) : name;
    if (type !== 'NODE' && !hasType(value, type)) throw wrongParameter(name.slice(1), type);
    return [name, type === 'NODE' ? nodeNamed(graph, project.nameKey, name, value) : value];
  });
  return { graph, bindings: new Map(bindings) };
}

function findingsOn(world: World, stage: Stage): PreflightFinding[] {
  const unmet = stage.migration.requires.filter(({ body }) => !ruleHolds(body, world));
  if (unmet.length > 0) {
    return unmet.map((rule) => ({
      kind: 'requires',
      rule: rule.name,
      message: `it requires ${rule.text}`,
      ...rule.location,
      offenders: breachesIn(world, rule).offenders,
    }));
  }
  const trial = new Trial(stage, [], () => [], { kind: 'any' });
  const first = trial.confirm(world, SCHEDULES);
  if (!first) return [];
  const witnesses =
    first.kind === 'abort'
      ? [first]
      : stage.wanted.flatMap(
          (broken) => trial.with({ kind: 'violation', broken }).confirm(world, [first.schedule]) ?? [],
        );
  return witnesses.map((witness) => {
    const { source, at } = blameFor(witness, stage) ?? startOf(stage);
    const offenders =
      witness.kind === 'violation'
        ? breachesIn(witness.outcome.world, witness.broken).offenders
        : described([offendersOf(witness, stage).slice(0, LIMITS.shown.offenders)]);
    return {
      kind: witness.kind,
      rule: witness.rule,
      message: witness.kind === 'abort' ? witness.failure.message : witness.broken.complaint,
      ...source.locate(at),
      offenders,
    };
  });
}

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
    const place = { file: stage.migration.file, line: 1, column: 1, offenders: [] };
    try {
      if (findAll(leafSteps(stage.migration.steps).map(treeOf), 'loadCsv').length > 0) {
        throw new Unsupported('the lines of a CSV file');
      }
      const world = bound(graph, stage, project, options);
      graph = runMigration(stage.timeline.operations, world).world.graph;
      all.push(findingsOn(world, stage));
    } catch (error) {
      if (error instanceof ValueError) {
        all.push([{ kind: 'abort', rule: 'expression-error', message: error.message, ...place }]);
      } else if (error instanceof Unsupported) {
        all.push([{ kind: 'unsupported', message: `graphmig has no model of ${error.message}`, ...place }]);
      } else throw error;
    }
    if (all[all.length - 1].length > 0) break;
  }
  return all;
}
