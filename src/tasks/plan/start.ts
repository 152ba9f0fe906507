// The graph that a search starts from: a file, or what matters of a live database.
import { breachesIn } from '../../interpreter/breaches';
import { loadGraph, nodeNamed } from '../../interpreter/graph-file';
import { literalValue } from '../../interpreter/literal';
import type { GraphNode } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import type { Constraint } from '../../language/model/constraint';
import {
  type ParameterOptions,
  parameterTexts,
  requireParameters,
  wrongParameter,
} from '../../language/model/given-parameters';
import type { Rule } from '../../language/model/migration';
import { equals } from '../../language/values/compare';
import { ifConclusive } from '../../language/values/conclusive';
import type { Value, ValueMap } from '../../language/values/value';
import { copyGraph } from '../../neo4j/database/copy-graph';
import { Inspector } from '../../neo4j/database/inspector';
import { NODES, withNodes } from '../../neo4j/database/named-nodes';
import { liveValues } from '../../neo4j/database/parameters';
import type { Connection, Query, Row } from '../../neo4j/driver/connection';
import { storedValue } from '../../neo4j/driver/values';
import { nodeNamesOfFrame } from '../../project/history/frame-stage';
import { LiveSample } from './live-sample';
import type { PlanningProblem } from './shortest';
import { type Argument, fitted } from './task/file';
import { patternOf } from './task/outcome';
import type { Task } from './task/task';

export interface Start {
  breaks(rule: Rule | Constraint): Promise<boolean>;
  world(problem: PlanningProblem): Promise<World>;
  /** All the properties of a node, and not only those that were read. */
  propertiesOf(node: GraphNode): Promise<ValueMap>;
  /** How many nodes fit the pattern. */
  count(pattern: Argument & { kind: 'pattern' }): Promise<number>;
}

/** The values of the file's own parameters. That of a NODE is its name. */
export function parameterValues({ frame }: Task, options: ParameterOptions): ValueMap {
  requireParameters([frame], options);
  const texts = parameterTexts([frame], options);
  const values: ValueMap = new Map();
  for (const [name, type] of frame.parameters) {
    const given = ifConclusive(() => literalValue(texts.get(name) as string));
    const value = type === 'NODE' || given === undefined ? given : fitted(given, type);
    if (value === undefined) throw wrongParameter(name, type);
    values.set(`$${name}`, value);
  }
  return values;
}

const nodeNamesOf = (task: Task): string[] => [
  ...nodeNamesOfFrame(task),
  ...[...task.frame.parameters].flatMap(([name, type]) => (type === 'NODE' ? [`$${name}`] : [])),
];

/** The file's own parameters, and the nodes that they and the names stand for. */
export async function valuesOnDatabase(task: Task, options: ParameterOptions, read: Query): Promise<Row> {
  const values = await liveValues([task.frame], options, read);
  return withNodes(values, nodeNamesOf(task), task.project.nameKey, read);
}

export function startFromFile(path: string, task: Task, values: ValueMap): Start {
  const { cwd, nameKey } = task.project;
  const graph = loadGraph(path, cwd);
  const nodes = nodeNamesOf(task).map((name): [string, Value] => [
    name,
    nodeNamed(graph, nameKey, name, values.get(name)),
  ]);
  const world = { graph, bindings: new Map([...values, ...nodes]) };
  return {
    breaks: (rule) => Promise.resolve(breachesIn(world, rule).count > 0),
    world: () => Promise.resolve(world),
    propertiesOf: ({ properties }) => Promise.resolve(properties),
    count: (pattern) => Promise.resolve(nodesFitting(pattern, world).length),
  };
}

export const nodesFitting = ({ labels, properties }: Argument & { kind: 'pattern' }, { graph }: World): GraphNode[] =>
  [...graph.nodes].filter(
    (node) =>
      labels.every((label) => node.labels.has(label)) &&
      [...properties].every(([key, value]) => equals(node.properties.get(key) ?? null, value)),
  );

/** Without the values that the interpreter does not have. */
async function liveProperties(id: string, read: Query): Promise<ValueMap> {
  const [row] = await read('MATCH (n) WHERE elementId(n) = $id RETURN properties(n) AS own', { id });
  const properties: ValueMap = new Map();
  for (const [key, stored] of Object.entries((row?.own ?? {}) as Row)) {
    const value = ifConclusive(() => storedValue(stored));
    if (value !== undefined) properties.set(key, value);
  }
  return properties;
}

export async function startOnDatabase(
  connection: Connection,
  task: Task,
  values: ValueMap,
  options: ParameterOptions,
): Promise<Start> {
  const { read } = connection;
  const live = await valuesOnDatabase(task, options, read);
  const inspector = new Inspector(read, live, task.frame.parameters);
  const ids = live[NODES] as Record<string, string>;
  let nodes = new Map<string, GraphNode>();
  return {
    async breaks(rule) {
      connection.activity = `checking ${rule.name}`;
      return (await inspector.offenders(inspector.searchesFor(rule))) !== undefined;
    },
    async world(problem) {
      connection.activity = 'reading the graph';
      const part = await new LiveSample(problem, read, Object.values(ids)).choose();
      const copy = await copyGraph(read, part);
      nodes = copy.nodes;
      const named = Object.entries(ids).map(([name, id]): [string, Value] => [name, nodes.get(id) as GraphNode]);
      return { graph: copy.graph, bindings: new Map([...values, ...named]) };
    },
    async propertiesOf(node) {
      for (const [id, copied] of nodes) if (copied.id === node.id) return liveProperties(id, read);
      return new Map();
    },
    async count(pattern) {
      const [{ count }] = await read(`MATCH (n${patternOf(pattern).slice(1)} RETURN count(*) AS count`);
      return Number(count);
    },
  };
}
