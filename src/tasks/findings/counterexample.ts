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

/** Its labels and properties, as they stand inside a pattern. */
export function details({ labels, properties }: Entity): string {
  const names = [...labels].map((label) => `:${printName(label)}`).join('');
  return properties.size > 0 ? `${names} ${printValue(properties)}` : names;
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

/** Undefined if it fails in whatever order Neo4j runs it. */
function orderNote(witness: Witness, trial: Trial): string | undefined {
  const same = trial.with(targetOf(witness));
  const passing = trial.schedules.filter((schedule) => !same.witnessUnder(witness.before, schedule));
  if (passing.length === 0) return undefined;
  const { waits, rowOrder } = witness.schedule;
  const needsRowOrder = passing.some((schedule) => schedule.waits === waits);
  const needsClauseOrder = passing.some((schedule) => schedule.rowOrder === rowOrder);
  const needs: string[] = [];
  if (needsClauseOrder && waits === 'nowhere') needs.push('runs all clauses for one row before the next row');
  else if (needsClauseOrder) needs.push('finishes a clause for all rows before the next clause');
  if (needsRowOrder || !needsClauseOrder) needs.push('takes the rows in an unlucky order');
  return `This happens when Neo4j ${needs.join(' and ')}, which it is free to do.`;
}

/** Names nodes n0, n1 and so on, the same in every copy of a graph. */
export function nodeNamer(): (node: GraphNode) => string {
  const names = new Map<number, string>();
  return ({ id }) => {
    const name = names.get(id) ?? `n${names.size}`;
    names.set(id, name);
    return name;
  };
}

export function describeWorld(world: World, idOf = nodeNamer()): DatabaseData {
  const graph = describeGraph(world.graph, idOf);
  const parameters: [string, Value][] = [];
  const files: [string, Value][] = [];
  const namedNodes: [string, GraphNode][] = [];
  for (const [name, value] of world.bindings) {
    const file = csvFileOf(name);
    if (file) files.push([file, value]);
    if (name.startsWith('$')) parameters.push([name.slice(1), value]);
    if (value instanceof GraphNode) namedNodes.push([name, value]);
  }
  const literals = parameters.filter(([, value]) => !(value instanceof GraphNode));
  const patterns = [...graph.nodes, ...graph.relationships].map(({ pattern }) => pattern);
  return {
    params: objectOf(parameters, (value) => (value instanceof GraphNode ? { node: idOf(value) } : toJson(value))),
    paramLiterals: objectOf(literals, printValue),
    names: objectOf(namedNodes, idOf),
    csv: files.length > 0 ? objectOf(files, toJson) : undefined,
    ...graph,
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
