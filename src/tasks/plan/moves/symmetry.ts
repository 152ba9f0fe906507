// Which nodes are interchangeable. Trees that hang off the graph are peeled from their leaves inwards, and two of one
// shape under one parent can be swapped; so can two of the remaining nodes that have the same neighbours.
import { type Entity, GraphNode, type Relationship } from '../../../interpreter/store/graph';
import type { World } from '../../../interpreter/world';
import { groupingKey } from '../../../language/values/compare';
import { literalKey, typeOf, type Value } from '../../../language/values/value';
import type { Family, Relevance } from './relevance';

/** A value of these types that only one node has says nothing but which node it is, and is swapped along with it. */
export const NAMING_TYPES = ['STRING', 'INTEGER', 'DATE', 'LOCAL DATETIME', 'ZONED DATETIME'];

export interface Holder {
  node: GraphNode;
  key: string;
}

/** Interchangeable nodes, by what they look like from their parent. */
type Groups = Map<string, GraphNode[]>;

const otherEnd = ({ start, end }: Relationship, node: GraphNode): GraphNode => (start === node ? end : start);

export class Symmetry {
  private readonly holders = new Map<Family, Map<string, Holder | undefined>>();
  private readonly places = new Map<GraphNode, { parent?: GraphNode; group: string }>();
  private readonly children = new Map<GraphNode | undefined, Groups>();
  private readonly shapes = new Map<string, string>();

  /** `pinned` gives the values of a family that the task tells from all others. */
  constructor(
    private readonly world: World,
    private readonly relevance: Relevance,
    pinned: (family: Family) => Value[],
  ) {
    for (const key of relevance.isOpaque ? [] : relevance.keys) {
      const family = relevance.ofKey(key);
      if (family.isComputed) continue;
      const holders = this.holders.get(family) ?? new Map(pinned(family).map((each) => [groupingKey(each), undefined]));
      this.holders.set(family, holders);
      for (const entity of world.graph.entities) {
        const value = entity.properties.get(key) ?? null;
        const isName = entity instanceof GraphNode && NAMING_TYPES.includes(typeOf(value));
        holders.set(groupingKey(value), isName && !holders.has(groupingKey(value)) ? { node: entity, key } : undefined);
      }
    }
    this.peel();
  }

  /** The one node that has this value, if it is no more than that node's name. */
  holderOf(family: Family, value: Value): Holder | undefined {
    return this.holders.get(family)?.get(groupingKey(value));
  }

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
    if (!groups.get(group)?.push(node)) groups.set(group, [node]);
    this.children.set(parent, groups);
    this.places.set(node, { parent, group });
  }

  private peel(): void {
    const nodes = [...this.world.graph.nodes];
    const around = new Map(
      nodes.map((node) => [
        node,
        new Set([...node.relationships].map((each) => otherEnd(each, node)).filter((other) => other !== node)),
      ]),
    );
    const neighboursOf = (node: GraphNode): Set<GraphNode> => around.get(node) as Set<GraphNode>;
    for (let round = nodes; round.length > 0;) {
      const leaves = new Map(
        round
          .filter((node) => neighboursOf(node).size === 1)
          .map((node) => {
            const [parent] = neighboursOf(node);
            return [node, { parent, group: this.shapeOf(node) + this.linksOf(node, (other) => other === parent) }];
          }),
      );
      for (const [node, { parent, group }] of leaves) {
        // Of the last two nodes of a tree, one stays as its root.
        if (this.places.has(parent) || group < (leaves.get(parent)?.group ?? '')) continue;
        this.place(node, parent, group);
        neighboursOf(parent).delete(node);
        neighboursOf(node).clear();
      }
      round = [...new Set([...leaves.values()].map(({ parent }) => parent))];
    }
    for (const node of nodes.filter((each) => !this.places.has(each))) {
      const links = this.linksOf(
        node,
        (other) => neighboursOf(node).has(other),
        ({ id }) => id,
      );
      this.place(node, undefined, this.shapeOf(node) + links);
    }
  }

  private withAncestors(nodes: GraphNode[]): Set<GraphNode> {
    const all = new Set(nodes);
    for (const node of all) all.add(this.places.get(node)?.parent ?? node);
    return all;
  }

  /** What `choose` takes from the groups at the top, and from those below what it took. */
  private chosen(choose: (group: GraphNode[]) => GraphNode[]): GraphNode[] {
    const found: (GraphNode | undefined)[] = [undefined];
    for (const parent of found) {
      for (const group of this.children.get(parent)?.values() ?? []) for (const node of choose(group)) found.push(node);
    }
    return (found.slice(1) as GraphNode[]).sort((a, b) => a.id - b.id);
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
