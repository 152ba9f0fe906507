// Which nodes are interchangeable. Trees that hang off the graph are peeled from their leaves inwards, and two of one
// shape under one parent can be swapped; so can two of the remaining nodes that have the same neighbours.
import { type Entity, GraphNode, type Relationship } from '../../../interpreter/store/graph';
import type { World } from '../../../interpreter/world';
import { groupingKey } from '../../../language/values/compare';
import { literalKey, typeOf, type Value } from '../../../language/values/value';
import type { Family } from './families';
import type { Relevance } from './relevance';

/** A value of these types that only one node has says nothing but which node it is, and is swapped along with it. */
export const NAMING_TYPES = ['STRING', 'INTEGER', 'DATE', 'LOCAL DATETIME', 'ZONED DATETIME'];

export interface Holder {
  node: GraphNode;
  key: string;
}

/** Interchangeable nodes, by what they look like from their parent. */
type Groups = Map<string, GraphNode[]>;

/** A node with one neighbour left, and what it looks like from there. */
interface Leaf {
  parent: GraphNode;
  group: string;
}

const otherEnd = ({ start, end }: Relationship, node: GraphNode): GraphNode => (start === node ? end : start);

function neighboursOf(node: GraphNode): Set<GraphNode> {
  const neighbours = new Set([...node.relationships].map((each) => otherEnd(each, node)));
  neighbours.delete(node);
  return neighbours;
}

export class Symmetry {
  /** For each value of a family, the node whose name it is. Undefined if it is more than that. */
  private readonly holders = new Map<Family, Map<string, Holder | undefined>>();
  private readonly places = new Map<GraphNode, { parent?: GraphNode; group: string }>();
  /** The nodes that are left after peeling are the children of undefined. */
  private readonly children = new Map<GraphNode | undefined, Groups>();
  private readonly shapes = new Map<string, string>();

  /** `pinned` gives the values of a family that the task tells from all others. */
  constructor(
    private readonly world: World,
    private readonly relevance: Relevance,
    pinned: (family: Family) => Value[],
  ) {
    if (!relevance.isOpaque) for (const key of relevance.keys) this.findNames(key, pinned);
    this.peel();
  }

  private findNames(key: string, pinned: (family: Family) => Value[]): void {
    const family = this.relevance.ofKey(key);
    if (family.isComputed) return;
    const holders = this.holders.get(family) ?? new Map(pinned(family).map((each) => [groupingKey(each), undefined]));
    this.holders.set(family, holders);
    for (const entity of this.world.graph.entities) {
      const value = entity.properties.get(key) ?? null;
      const valueKey = groupingKey(value);
      const isName = entity instanceof GraphNode && NAMING_TYPES.includes(typeOf(value)) && !holders.has(valueKey);
      holders.set(valueKey, isName ? { node: entity, key } : undefined);
    }
  }

  /** The one node that has this value, if it is no more than that node's name. */
  holderOf(family: Family, value: Value): Holder | undefined {
    return this.holders.get(family)?.get(groupingKey(value));
  }

  /** All that the task can tell of it, but for what it is joined to. */
  private colourOf(entity: Entity): string {
    const { relevance } = this;
    const isPinned = relevance.isOpaque || [...this.world.bindings.values()].includes(entity);
    const values = [...relevance.keys].map((key) => {
      const value = entity.properties.get(key) ?? null;
      return value === null || this.holderOf(relevance.ofKey(key), value) ? typeOf(value) : literalKey(value);
    });
    const labels = [...entity.labels].filter((each) => !(entity instanceof GraphNode) || relevance.labels.has(each));
    return JSON.stringify([isPinned && entity.id, labels.sort(), values]);
  }

  /** Describes its relationships to the wanted nodes. */
  private linksOf(
    node: GraphNode,
    isWanted: (other: GraphNode) => boolean,
    nameOf: (other: GraphNode) => unknown = () => '',
  ): string {
    return [...node.relationships]
      .filter((each) => isWanted(otherEnd(each, node)))
      .map((each) => `${each.start === node}${this.colourOf(each)}${String(nameOf(otherEnd(each, node)))}`)
      .sort()
      .join();
  }

  /** Short, and equal for nodes whose peeled trees are alike. */
  private shapeOf(node: GraphNode): string {
    const below = [...(this.children.get(node) ?? [])].map(([group, { length }]) => `${length}×${group}`).sort();
    const text = `${this.colourOf(node)} ${this.linksOf(node, (other) => other === node)} ${below.join()}`;
    if (!this.shapes.has(text)) this.shapes.set(text, `#${this.shapes.size}`);
    return this.shapes.get(text) as string;
  }

  private place(node: GraphNode, parent: GraphNode | undefined, group: string): void {
    const groups = this.children.get(parent) ?? new Map<string, GraphNode[]>();
    const members = groups.get(group) ?? [];
    members.push(node);
    groups.set(group, members);
    this.children.set(parent, groups);
    this.places.set(node, { parent, group });
  }

  private peel(): void {
    const nodes = [...this.world.graph.nodes];
    const unpeeled = new Map(nodes.map((node) => [node, neighboursOf(node)]));
    const around = (node: GraphNode): Set<GraphNode> => unpeeled.get(node) as Set<GraphNode>;
    let round = nodes;
    while (round.length > 0) round = this.peelLeaves(round, around);
    for (const node of nodes) {
      if (this.places.has(node)) continue;
      const isUnpeeled = (other: GraphNode): boolean => around(node).has(other);
      const links = this.linksOf(node, isUnpeeled, ({ id }) => id);
      this.place(node, undefined, this.shapeOf(node) + links);
    }
  }

  /** Peels the leaves among the nodes. Returns their parents, which may be leaves in turn. */
  private peelLeaves(nodes: GraphNode[], around: (node: GraphNode) => Set<GraphNode>): GraphNode[] {
    const leaves = new Map<GraphNode, Leaf>();
    for (const node of nodes) {
      if (around(node).size !== 1) continue;
      const [parent] = around(node);
      leaves.set(node, { parent, group: this.shapeOf(node) + this.linksOf(node, (other) => other === parent) });
    }
    const parents = new Set<GraphNode>();
    for (const [node, { parent, group }] of leaves) {
      parents.add(parent);
      // Of the last two nodes of a tree, one stays as its root.
      if (this.places.has(parent) || group < (leaves.get(parent)?.group ?? '')) continue;
      this.place(node, parent, group);
      around(parent).delete(node);
      around(node).clear();
    }
    return [...parents];
  }

  private withAncestors(nodes: GraphNode[]): Set<GraphNode> {
    const all = new Set(nodes);
    for (const node of all) all.add(this.places.get(node)?.parent ?? node);
    return all;
  }

  /** What `choose` takes from the groups at the top, and from those below what it took. */
  private chosen(choose: (group: GraphNode[]) => GraphNode[]): GraphNode[] {
    const found: GraphNode[] = [];
    const takeBelow = (parent?: GraphNode): void => {
      for (const group of this.children.get(parent)?.values() ?? []) {
        for (const node of choose(group)) found.push(node);
      }
    };
    takeBelow();
    for (const parent of found) takeBelow(parent);
    return found.sort((a, b) => a.id - b.id);
  }

  /** One node of each kind, when the `touched` ones are each a kind of their own. */
  representatives(touched: GraphNode[]): GraphNode[] {
    const marked = this.withAncestors(touched);
    return this.chosen((group) => {
      const spare = group.find((node) => !marked.has(node));
      return group.length === 1 ? group : group.filter((node) => node === spare || marked.has(node));
    });
  }

  /** At most this many from each group. */
  sample(size: number): Set<GraphNode> {
    return new Set(this.chosen((group) => group.slice(0, size)));
  }

  /** A symmetry that leaves the `touched` nodes alone, and takes each node that it is asked about to a representative. */
  renaming(touched: GraphNode[]): (node: GraphNode) => GraphNode {
    const images = new Map([...this.withAncestors(touched)].map((node) => [node, node]));
    const imageOf = (node: GraphNode): GraphNode => {
      const place = this.places.get(node);
      if (place && !images.has(node)) {
        const group = this.children.get(place.parent && imageOf(place.parent))?.get(place.group) as GraphNode[];
        const taken = new Set(images.values());
        images.set(node, group.find((each) => !taken.has(each)) as GraphNode);
      }
      return images.get(node) ?? node;
    };
    return imageOf;
  }
}
