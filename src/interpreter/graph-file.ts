// The graph that a file of Cypher builds, and the nodes that names stand for in it.
import { resolve } from 'node:path';
import { InputError, Unsupported } from '../base/errors';
import { notOneNode } from '../language/model/node-names';
import { isSchemaCommand } from '../language/model/schema';
import { groupingKey } from '../language/values/compare';
import type { Value } from '../language/values/value';
import { StatementReader } from '../project/readers/cypher-file';
import { FileReader } from '../project/text/files';
import { runQuery } from './run';
import { Graph, GraphNode } from './store/graph';

export function loadGraph(path: string, cwd: string): Graph {
  const reader = new StatementReader();
  const world = { graph: new Graph(Date.now()), bindings: new Map() };
  const steps = reader.statements(new FileReader(cwd).read(resolve(cwd, path)));
  if (reader.errors.length > 0) throw reader.errors[0];
  for (const { statement, source } of steps) {
    if (statement.kind === 'readOnly' || isSchemaCommand(statement)) continue;
    try {
      if (statement.kind !== 'query') throw new Unsupported('this statement');
      runQuery(statement, world);
    } catch (error) {
      throw new InputError(`graphmig cannot build the graph: ${(error as Error).message}`, source.locate(0));
    }
  }
  return world.graph;
}

/** A NODE parameter has a `value`; a DL name is its own. Throws InputError unless just one node has it as its `key`. */
export function nodeNamed(graph: Graph, key: string, name: string, value: Value = name): GraphNode {
  const found = [...graph.nodes].filter(
    ({ properties }) => groupingKey(properties.get(key) ?? null) === groupingKey(value),
  );
  if (found.length !== 1) throw notOneNode(name, key, found.length);
  return found[0];
}
