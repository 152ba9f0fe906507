// `check` and `preflight` on a graph that a file of Cypher builds, by the interpreter.
import { resolve } from 'node:path';
import { InputError, Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { fileSnippet } from '../../base/source';
import { dlEvaluator, ruleHolds, ruleMatches } from '../../interpreter/rules';
import { runMigration, runQuery } from '../../interpreter/run';
import { breachBy, coveredBy } from '../../interpreter/store/constraints';
import { Graph, GraphNode } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import type { Query } from '../../language/cypher/ast';
import { parseStatement } from '../../language/cypher/parse';
import { findAll } from '../../language/cypher/walk';
import { type Constraint, demandsUniqueness } from '../../language/model/constraint';
import type { Offenders } from '../../language/model/graph-data';
import { leafSteps, type Project, type Rule, treeOf } from '../../language/model/migration';
import { isSchemaCommand } from '../../language/model/schema';
import { groupingKey } from '../../language/values/compare';
import { hasType } from '../../language/values/types';
import { Structured, type Value, ValueError } from '../../language/values/value';
import {
  notOneNode,
  type ParameterOptions,
  parameterTexts,
  requireParameters,
  wrongParameter,
} from '../../neo4j/database/parameters';
import { nodeData } from '../../neo4j/driver/values';
import type { Stage } from '../../project/history/stages';
import { StatementReader } from '../../project/readers/cypher-file';
import { FileReader } from '../../project/text/files';
import { bindingTypes } from '../../prover/problem/premises';
import { blameFor, startOf } from '../../prover/trial/blame';
import { nodesIn, offendersOf } from '../../prover/trial/offenders';
import { SCHEDULES, Trial } from '../../prover/trial/trial';
import type { PreflightFinding } from './result';

export function loadGraph(path: string, cwd: string): Graph {
  const reader = new StatementReader();
  const world = { graph: new Graph(Date.now()), bindings: new Map() };
  const steps = reader.statements(new FileReader(cwd).read(resolve(cwd, path)));
  if (reader.errors.length > 0) throw reader.errors[0];
  for (const { statement, source } of steps.filter(
    (step) => step.statement.kind !== 'readOnly' && !isSchemaCommand(step.statement),
  )) {
    try {
      if (statement.kind !== 'query') throw new Unsupported('this statement');
      runQuery(statement, world);
    } catch (error) {
      throw new InputError(`graphmig cannot build the graph: ${(error as Error).message}`, source.locate(0));
    }
  }
  return world.graph;
}

export function nodeNamed(graph: Graph, key: string, name: string, value: Value = name): GraphNode {
  const found = [...graph.nodes].filter(
    ({ properties }) => groupingKey(properties.get(key) ?? null) === groupingKey(value),
  );
  if (found.length !== 1) throw notOneNode(name, key, found.length);
  return found[0];
}

function described(rows: GraphNode[][]): Offenders {
  const plain = (value: Value): unknown =>
    Array.isArray(value) ? value.map(plain) : value instanceof Structured ? { toString: () => value.text } : value;
  return rows
    .slice(0, LIMITS.shown.offenders)
    .map((nodes) =>
      [...new Set(nodes)].map(({ id, labels, properties }) =>
        nodeData({
          elementId: `n${id}`,
          labels: [...labels],
          properties: Object.fromEntries([...properties].map(([key, value]) => [key, plain(value)])),
        }),
      ),
    )
    .filter(({ length }) => length > 0);
}

function rowsBreaking(rule: Rule | Constraint, world: World): GraphNode[][] {
  if ('body' in rule) {
    const { body } = rule;
    if (body.kind === 'pattern' && !body.mustMatch) return ruleMatches(body, world).map((row) => nodesIn(row.values()));
    if (ruleHolds(body, world)) return [];
    if (body.kind !== 'dl' || body.formula.kind !== 'subsumed') return [[]];
    const { left, right } = body.formula;
    return dlEvaluator(world)
      .concept({ kind: 'intersection', left, right: { kind: 'complement', concept: right } })
      .map((node) => [node]);
  }
  const covered = coveredBy(rule, world.graph);
  const groups = new Map<string, GraphNode[]>();
  for (const each of demandsUniqueness(rule) ? covered : []) {
    const key = rule.keys.map((name) => each.properties.get(name) ?? null);
    if (!key.includes(null) && !groups.get(groupingKey(key))?.push(nodesIn([each])[0])) {
      groups.set(groupingKey(key), nodesIn([each]).slice(0, 1));
    }
  }
  const repeated = [...groups.values()].filter(({ length }) => length > 1).map((nodes) => nodes.slice(0, 2));
  return [...repeated, ...covered.filter((each) => breachBy(rule, each)).map((each) => nodesIn([each]))];
}

/** Throws Unsupported or ValueError where the interpreter cannot tell. */
export function breachesIn(world: World, rule: Rule | Constraint): { count: number; offenders: Offenders } {
  const rows = rowsBreaking(rule, world);
  return { count: rows.length, offenders: described(rows) };
}

/** Throws Unsupported or ValueError. */
export function literalValue(text: string): Value {
  const query = parseStatement(fileSnippet('--param', `RETURN ${text}\nAS value`)) as Query;
  return runQuery(query, { graph: new Graph(Date.now()), bindings: new Map() })[0].get('value') ?? null;
}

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
