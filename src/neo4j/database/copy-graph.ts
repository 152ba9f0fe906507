// Copies chosen nodes of a live graph into memory, with the relationships between them. It only reads.
import { LIMITS } from '../../base/limits';
import { Graph, type GraphNode } from '../../interpreter/store/graph';
import { printName } from '../../language/values/print';
import type { Query, Row } from '../driver/connection';
import { storedProperties } from '../driver/values';
import { isUserData } from '../queries/bookkeeping';

/** What to copy. A list that is undefined stands for all. */
export interface GraphPart {
  /** Element ids. */
  nodes?: string[];
  types?: string[];
  nodeKeys?: string[];
  relationshipKeys?: string[];
}

export interface GraphCopy {
  graph: Graph;
  /** By element id. */
  nodes: Map<string, GraphNode>;
}

type NodeRow = [id: string, labels: string[], properties: unknown];
type RelationshipRow = [start: string, end: string, type: string, properties: unknown];

/** What follows the variable in a pattern for these types, or for any. */
export const typesPattern = (types?: string[]): string => (types ? `:${types.map(printName).join('|')}` : '');

function projection(variable: string, keys?: string[]): string {
  if (!keys) return `properties(${variable})`;
  return `${variable} {${keys.map((key) => `.${printName(key)}`).join(', ')}}`;
}

async function userNodes(read: Query): Promise<string[]> {
  const [{ ids }] = await read(`MATCH (n) WHERE ${isUserData('n')} RETURN collect(elementId(n)) AS ids`);
  return ids as string[];
}

/** `rest` goes on from each node `n` and its `id`, and collects one list, since a result keeps only so many rows. */
async function* pagesOf<Item>(read: Query, ids: string[], rest: string, parameters?: Row): AsyncGenerator<Item[]> {
  const text = `UNWIND $page AS id MATCH (n) WHERE elementId(n) = id ${rest} AS rows`;
  for (let at = 0; at < ids.length; at += LIMITS.live.nodesPerPage) {
    const [{ rows }] = await read(text, { page: ids.slice(at, at + LIMITS.live.nodesPerPage), ...parameters });
    yield rows as Item[];
  }
}

/** Throws Unsupported for a value that the interpreter does not have. */
export async function copyGraph(read: Query, part: GraphPart): Promise<GraphCopy> {
  const ids = part.nodes ?? (await userNodes(read));
  const graph = new Graph(Date.now());
  const nodes = new Map<string, GraphNode>();
  const nodeRows = `RETURN collect([id, labels(n), ${projection('n', part.nodeKeys)}])`;
  for await (const page of pagesOf<NodeRow>(read, ids, nodeRows)) {
    for (const [id, labels, properties] of page) nodes.set(id, graph.addNode(labels, storedProperties(properties)));
  }
  if (part.types?.length === 0) return { graph, nodes };

  // A chosen node may have any number of neighbours that are not, and those had better stay in Neo4j.
  const filter = part.nodes ? ' WHERE elementId(m) IN $ends' : '';
  const columns = `id, elementId(m), type(r), ${projection('r', part.relationshipKeys)}`;
  const relationshipRows = `MATCH (n)-[r${typesPattern(part.types)}]->(m)${filter} RETURN collect([${columns}])`;
  for await (const page of pagesOf<RelationshipRow>(read, ids, relationshipRows, { ends: part.nodes ?? [] })) {
    for (const [startId, endId, type, properties] of page) {
      const start = nodes.get(startId);
      const end = nodes.get(endId);
      if (start && end) graph.addRelationship(type, start, end, storedProperties(properties));
    }
  }
  return { graph, nodes };
}
