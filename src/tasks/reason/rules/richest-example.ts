// Joins graphs that keep the rules into one that shows as many labels and types as go together.
import type { GraphNode } from '../../../interpreter/store/graph';
import type { World } from '../../../interpreter/world';
import { ifConclusive } from '../../../language/values/conclusive';
import type { Premise } from '../../../prover/problem/premise';

/** The names of nodes stay with the first. */
function sideBySide(first: World, second: World): World {
  const world = first.graph.clone(first.bindings);
  const copies = new Map<GraphNode, GraphNode>();
  for (const node of second.graph.nodes) copies.set(node, world.graph.addNode(node.labels, new Map(node.properties)));
  const copyOf = (node: GraphNode): GraphNode => copies.get(node) as GraphNode;
  for (const { type, start, end, properties } of second.graph.relationships) {
    world.graph.addRelationship(type, copyOf(start), copyOf(end), new Map(properties));
  }
  return world;
}

/** How many labels and types it has. */
const richnessOf = ({ graph }: World): number => new Set(graph.entities.flatMap(({ labels }) => [...labels])).size;

/** The richest of them, with each other one that adds a label or a type and breaks no rule. */
export function richestExample(examples: World[], rules: readonly Premise[]): World | undefined {
  const keepsRules = (world: World): boolean => rules.every((rule) => ifConclusive(() => rule.holdsIn(world)));
  const [first, ...others] = examples.toSorted((a, b) => richnessOf(b) - richnessOf(a));
  let richest = first;
  for (const other of others) {
    const both = sideBySide(richest, other);
    if (richnessOf(both) > richnessOf(richest) && keepsRules(both)) richest = both;
  }
  return richest;
}
