// Finds nodes by a property during one run. Seed data looks up one node among thousands in each statement.
import { spend } from '../../base/work';
import { groupingKey } from '../../language/values/compare';
import type { Value } from '../../language/values/value';
import { type Entity, type Graph, GraphNode } from './graph';

/** Fewer nodes, or fewer lookups, are quicker to scan. */
const LEAST_NODES = 32;
const LEAST_LOOKUPS = 4;

export class KeyIndex {
  /** For each key and value, the nodes that have had it. */
  private readonly holders = new Map<string, Map<string, Set<GraphNode>>>();
  private lookups = 0;

  constructor(private readonly graph: Graph) {}

  /** Must be told of every node that is created or written to. */
  note(entity: Entity, keys: Iterable<string> = this.holders.keys()): void {
    if (!(entity instanceof GraphNode)) return;
    for (const key of keys) {
      const value = entity.properties.get(key);
      const byValue = this.holders.get(key);
      if (value === undefined || !byValue) continue;
      const nodes = byValue.get(groupingKey(value)) ?? new Set();
      nodes.add(entity);
      byValue.set(groupingKey(value), nodes);
    }
  }

  /** For when the graph has changed in another way. */
  clear(): void {
    this.holders.clear();
  }

  /** All nodes whose property equals the value, and perhaps others, oldest first. */
  candidates(key: string, value: Value): Iterable<GraphNode> {
    const { nodes } = this.graph;
    if (nodes.size < LEAST_NODES) return nodes;
    this.lookups++;
    if (this.lookups < LEAST_LOOKUPS) return nodes;
    if (!this.holders.has(key)) this.startIndexing(key);
    const found = [...(this.holders.get(key)?.get(groupingKey(value)) ?? [])];
    spend(found.length >> 2);
    return found.filter((node) => nodes.has(node)).sort((a, b) => a.id - b.id);
  }

  private startIndexing(key: string): void {
    const { nodes } = this.graph;
    spend(nodes.size);
    this.holders.set(key, new Map());
    for (const node of nodes) this.note(node, [key]);
  }
}
