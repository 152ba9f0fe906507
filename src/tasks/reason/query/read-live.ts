// Copies the part of a live graph that some formulas read.
import { Graph, type GraphNode } from '../../../interpreter/store/graph';
import { printName } from '../../../language/values/print';
import type { Query } from '../../../neo4j/driver/connection';
import { storedProperties } from '../../../neo4j/driver/values';
import { isUserData } from '../../../neo4j/queries/bookkeeping';

/** `symbols` are as `symbolsIn` gives them. Throws Unsupported. */
export async function readGraph(read: Query, symbols: ReadonlySet<string>): Promise<Graph> {
  const named = (kind: string): string[] | undefined =>
    symbols.has(kind)
      ? undefined
      : [...symbols].flatMap((each) => (each.startsWith(kind) ? printName(each.slice(kind.length)) : []));
  const properties = (variable: string, keys?: string[]): string =>
    keys ? `${variable} {${keys.map((key) => `.${key}`).join(', ')}}` : `properties(${variable})`;
  const graph = new Graph(Date.now());
  const nodes = new Map<unknown, GraphNode>();
  const types = named('edge:');
  const nodeRows = `MATCH (n) WHERE ${isUserData('n')} RETURN elementId(n) AS id, labels(n) AS labels, ${properties('n', named('node:'))} AS properties`;
  for (const row of await read(nodeRows)) {
    nodes.set(row.id, graph.addNode(row.labels as string[], storedProperties(row.properties)));
  }
  const relationshipRows = `MATCH (a)-[r${types ? `:${types.join('|')}` : ''}]->(b) RETURN elementId(a) AS start, elementId(b) AS end, type(r) AS type, ${properties('r', named('relationship:'))} AS properties`;
  for (const row of types?.length === 0 ? [] : await read(relationshipRows)) {
    const start = nodes.get(row.start);
    const end = nodes.get(row.end);
    if (start && end) graph.addRelationship(row.type as string, start, end, storedProperties(row.properties));
  }
  return graph;
}
