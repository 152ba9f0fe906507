// Turns a failed run into plain data.
import { csvFileOf } from '../../interpreter/cypher/csv';
import { type Entity, type Graph, GraphNode } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import type { DatabaseData, GraphData, Json } from '../../language/model/graph-data';
import { printName, printValue } from '../../language/values/print';
import { Structured, type Value } from '../../language/values/value';
import { offendersOf } from '../../prover/trial/offenders';
import { targetOf, type Trial, type Witness } from '../../prover/trial/trial';
import type { Counterexample } from './result';

export function toJson(value: Value): Json {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (Array.isArray(value)) return value.map(toJson);
  if (value instanceof Map) return objectOf([...value], toJson);
  return value instanceof Structured ? value.text : (value as Json);
}

const objectOf = <From, To>(entries: [string, From][], convert: (value: From) => To): Record<string, To> =>
  Object.fromEntries(entries.map(([key, value]) => [key, convert(value)]));

export function details({ labels, properties }: Entity): string {
  return (
    [...labels].map((label) => `:${printName(label)}`).join('') +
    (properties.size > 0 ? ` ${printValue(properties)}` : '')
  );
}

export function describeGraph(graph: Graph, idOf: (node: GraphNode) => string): GraphData {
  return {
    nodes: [...graph.nodes].map((node) => ({
      id: idOf(node),
      labels: [...node.labels],
      properties: objectOf([...node.properties], toJson),
      pattern: `(${idOf(node)}${details(node)})`,
    })),
    relationships: [...graph.relationships].map((each) => ({
      type: each.type,
      start: idOf(each.start),
      end: idOf(each.end),
      properties: objectOf([...each.properties], toJson),
      pattern: `(${idOf(each.start)})-[${details(each)}]->(${idOf(each.end)})`,
    })),
  };
}

function orderNote(witness: Witness, trial: Trial): string | undefined {
  const same = trial.with(targetOf(witness));
  const passing = trial.schedules.filter((schedule) => !same.witnessUnder(witness.before, schedule));
  if (passing.length === 0) return undefined;
  const { waits } = witness.schedule;
  const needsRows = passing.some((schedule) => schedule.waits === waits);
  const needsClauses = passing.some((schedule) => schedule.rowOrder === witness.schedule.rowOrder);
  const clauses =
    waits === 'nowhere'
      ? 'runs all clauses for one row before the next row'
      : 'finishes a clause for all rows before the next clause';
  const needs = [
    ...(needsClauses ? [clauses] : []),
    ...(needsRows || !needsClauses ? ['takes the rows in an unlucky order'] : []),
  ];
  return `This happens when Neo4j ${needs.join(' and ')}, which it is free to do.`;
}

/** Names nodes n0, n1 and so on, the same in every copy of a graph. */
export function nodeNamer(): (node: GraphNode) => string {
  const ids = new Map<number, string>();
  return ({ id }) => ids.get(id) ?? (ids.set(id, `n${ids.size}`).get(id) as string);
}

export function describeWorld(world: World, idOf = nodeNamer()): DatabaseData {
  const before = describeGraph(world.graph, idOf);
  const bindings = [...world.bindings];
  const parameters = bindings.flatMap(([name, value]): [string, Value][] =>
    name.startsWith('$') ? [[name.slice(1), value]] : [],
  );
  const files = bindings.flatMap(([name, lines]): [string, Value][] =>
    csvFileOf(name) ? [[csvFileOf(name) as string, lines]] : [],
  );
  const patterns = [...before.nodes, ...before.relationships].map(({ pattern }) => pattern);
  return {
    params: objectOf(parameters, (value) => (value instanceof GraphNode ? { node: idOf(value) } : toJson(value))),
    paramLiterals: objectOf(
      parameters.filter(([, value]) => !(value instanceof GraphNode)),
      printValue,
    ),
    names: Object.fromEntries(
      bindings.flatMap(([name, value]) => (value instanceof GraphNode ? [[name, idOf(value)]] : [])),
    ),
    csv: files.length > 0 ? objectOf(files, toJson) : undefined,
    ...before,
    cypher: patterns.length > 0 ? `CREATE ${patterns.join(', ')}` : 'RETURN null',
  };
}

export function counterexampleOf(witness: Witness, trial: Trial): Counterexample {
  const idOf = nodeNamer();
  return {
    ...describeWorld(witness.before, idOf),
    after: describeGraph(witness.outcome.world.graph, idOf),
    offenders: [...new Set(offendersOf(witness, trial.stage).map(idOf))],
    order: orderNote(witness, trial),
    hiddenError: witness.outcome.failures.some(({ isHidden }) => isHidden) || undefined,
  };
}
