// Graphs, and the nodes at fault in them, as lines of text.
import { LIMITS } from '../base/limits';
import type { DatabaseData, GraphData, NodeData } from '../language/model/graph-data';
import { indent } from './layout';

export const patternsIn = ({ nodes, relationships }: GraphData): string[] =>
  [...nodes, ...relationships].map(({ pattern }) => pattern);

export function graphLines(graph: GraphData): string[] {
  const counts = new Map<string, number>();
  for (const pattern of patternsIn(graph)) counts.set(pattern, (counts.get(pattern) ?? 0) + 1);
  const lines = [...counts].map(([pattern, count]) => (count > 1 ? `${pattern} × ${count}` : pattern));
  if (lines.length === 0) return ['(empty)'];
  if (lines.length <= LIMITS.shown.graphLines) return lines;
  return [
    ...lines.slice(0, LIMITS.shown.graphLinesWhenCut),
    `… and ${lines.length - LIMITS.shown.graphLinesWhenCut} more`,
  ];
}

export function databaseLines(database: DatabaseData): string[] {
  const { names, paramLiterals, nodes, cypher } = database;
  const bindings = [
    ...Object.entries(names).map(([name, id]) => `${name} = ${id}`),
    ...Object.entries(paramLiterals).map(([name, value]) => `$${name} = ${value}`),
  ];
  const lines = ['on this database', ...indent(graphLines(database))];
  if (bindings.length > 0) lines.push(`with ${bindings.join(', ')}`);
  if (nodes.length > 0) lines.push(`to rebuild it: ${cypher}`);
  return lines;
}

export const offenderLines = (rows: NodeData[][]): string[] =>
  rows.map((nodes) => nodes.map(({ pattern, id }) => `${pattern} at ${id}`).join(', '));
