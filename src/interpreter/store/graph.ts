// An in-memory property graph.
import { spend } from '../../base/work';
import { printValue } from '../../language/values/print';
import { Reference, type Value, type ValueMap } from '../../language/values/value';

export abstract class Entity extends Reference {
  deleted = false;

  constructor(
    readonly id: number,
    public properties: ValueMap,
  ) {
    super();
  }

  get identity(): string {
    return String(this.id);
  }

  /** Its labels, or its one type. */
  abstract get labels(): ReadonlySet<string>;
}

export class GraphNode extends Entity {
  readonly typeName = 'NODE';
  readonly labels = new Set<string>();
  readonly relationships = new Set<Relationship>();
}

export class Relationship extends Entity {
  readonly typeName = 'RELATIONSHIP';
  readonly labels: ReadonlySet<string>;

  constructor(
    id: number,
    readonly type: string,
    readonly start: GraphNode,
    readonly end: GraphNode,
    properties: ValueMap,
  ) {
    super(id, properties);
    this.labels = new Set([type]);
  }

  otherEnd(node: GraphNode): GraphNode {
    return this.start === node ? this.end : this.start;
  }
}

export class Path extends Reference {
  readonly typeName = 'PATH';

  constructor(
    readonly nodes: GraphNode[],
    readonly relationships: Relationship[],
  ) {
    super();
  }

  get identity(): string {
    return [...this.nodes, ...this.relationships].map(({ id }) => id).join();
  }
}

export class Graph {
  /** A deleted node leaves this set at once, but keeps its relationships until they are deleted too. */
  readonly nodes = new Set<GraphNode>();
  readonly relationships = new Set<Relationship>();
  /** Including those that were deleted again. */
  nodesCreated = 0;
  private nextId = 0;

  /** The clock stands still. A graph that is not the user's own has a fixed time, so that runs are repeatable. */
  constructor(readonly now = Date.UTC(2030, 0, 1, 12)) {}

  addNode(labels: Iterable<string> = [], properties: ValueMap = new Map()): GraphNode {
    const node = new GraphNode(this.nextId++, properties);
    for (const label of labels) node.labels.add(label);
    this.nodes.add(node);
    this.nodesCreated++;
    return node;
  }

  addRelationship(type: string, start: GraphNode, end: GraphNode, properties: ValueMap = new Map()): Relationship {
    const relationship = new Relationship(this.nextId++, type, start, end, properties);
    this.relationships.add(relationship);
    start.relationships.add(relationship);
    end.relationships.add(relationship);
    return relationship;
  }

  delete(entity: Entity, detach = false): void {
    // Neo4j ignores a second deletion, even one that would detach.
    if (entity.deleted) return;
    entity.deleted = true;
    if (entity instanceof Relationship) {
      this.relationships.delete(entity);
      entity.start.relationships.delete(entity);
      entity.end.relationships.delete(entity);
    } else if (entity instanceof GraphNode) {
      this.nodes.delete(entity);
      if (!detach) return;
      for (const relationship of [...entity.relationships]) this.delete(relationship);
    }
  }

  /** Whether a node may have been deleted. */
  get hasLostNodes(): boolean {
    return this.nodesCreated > this.nodes.size;
  }

  get entities(): Entity[] {
    return [...this.nodes, ...this.relationships];
  }

  /** Returns a function that undoes everything written since. */
  checkpoint(): () => void {
    const sets: Set<unknown>[] = [this.nodes, this.relationships];
    for (const node of this.nodes) sets.push(node.labels, node.relationships);
    const saved = sets.map((set) => ({ set, members: [...set] }));
    const entities = this.entities.map((entity) => ({ entity, properties: new Map(entity.properties) }));
    return () => {
      for (const { set, members } of saved) {
        set.clear();
        for (const member of members) set.add(member);
      }
      for (const { entity, properties } of entities) {
        entity.properties = properties;
        entity.deleted = false;
      }
    };
  }

  /** A copy with the same ids, and copies of `bindings` that point into it. */
  clone(bindings: ValueMap = new Map()): { graph: Graph; bindings: ValueMap } {
    spend(2 * (this.nodes.size + this.relationships.size));
    const graph = new Graph(this.now);
    const copies = new Map<GraphNode, GraphNode>();
    const copyOf = (node: GraphNode): GraphNode => {
      const known = copies.get(node);
      if (known) return known;
      graph.nextId = node.id;
      spend(node.properties.size >> 2);
      const copy = graph.addNode(node.labels, new Map(node.properties));
      if (node.deleted) graph.delete(copy);
      copies.set(node, copy);
      return copy;
    };
    this.nodes.forEach(copyOf);
    for (const { id, type, start, end, properties } of this.relationships) {
      // A deleted end is copied only here, and that moves `nextId`.
      const startCopy = copyOf(start);
      const endCopy = copyOf(end);
      graph.nextId = id;
      graph.addRelationship(type, startCopy, endCopy, new Map(properties));
    }
    const rebound: ValueMap = new Map();
    for (const [name, value] of bindings) rebound.set(name, value instanceof GraphNode ? copyOf(value) : value);
    graph.nextId = this.nextId;
    graph.nodesCreated = this.nodesCreated;
    return { graph, bindings: rebound };
  }

  /** Equal for graphs that differ only in ids; unequal for nearly all others. */
  fingerprint(show: (value: Value) => string = printValue): string {
    spend(4 * (this.nodes.size + this.relationships.size));
    const descriptions = new Map<Entity, string>();
    const describe = (entity: Entity): string => {
      const known = descriptions.get(entity);
      if (known !== undefined) return known;
      const properties = [...entity.properties].map(([key, value]) => `${key}=${show(value)}`);
      const description = JSON.stringify([[...entity.labels].sort(), properties.sort()]);
      descriptions.set(entity, description);
      return description;
    };
    const around = (node: GraphNode): string[] =>
      [...node.relationships].map((each) => directionAt(node, each) + describe(each) + describe(each.otherEnd(node)));
    const lines = [...this.nodes].map((node) => describe(node) + around(node).sort().join());
    return lines.sort().join('\n');
  }
}

function directionAt(node: GraphNode, { start, end }: Relationship): string {
  if (start === end) return 'loop';
  return start === node ? 'out' : 'in';
}
