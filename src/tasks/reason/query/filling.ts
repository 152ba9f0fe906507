// The stored graph with placeholders in its gaps. A missing property is an unknown value, and what a rule adds only
// for some of those values is there under an unknown truth.
import { type Entity, type Graph, type GraphNode, Relationship } from '../../../interpreter/store/graph';
import type { World } from '../../../interpreter/world';
import { constant, literal, valueOf } from '../../../logic/terms/atoms';
import { and, truth } from '../../../logic/terms/boolean';
import { FALSE, type Term, TRUE } from '../../../logic/terms/term';
import { HELPER_LABEL } from './horn';

/** A literal, or TRUE or FALSE, for each unknown. One that it lacks is null, or false. */
export type Model = Map<Term, Term>;

/** What the unknowns must satisfy, and why. */
export interface Demand {
  formula: Term;
  rule: string;
  about: Entity[];
}

export class Filling {
  readonly graph: Graph;
  /** The node of each DL name. */
  readonly names = new Map<Term, Entity>();
  readonly demands: Demand[] = [];
  readonly gaps = new Map<Term, { entity: Entity; key: string }>();
  /** `depth` counts the placeholders on the way from a stored node. */
  readonly added = new Map<Entity, { when: Term; depth: number }>();
  /** It was asked whether two elements differ, and in some completions they do not. */
  hasDoubts = false;
  /** A path was cut at a step that is there only for some values. */
  isRough = false;
  private readonly labelled = new Map<string, GraphNode[]>();
  private readonly addedLabels = new Map<Entity, Map<string, Term>>();
  private readonly world: World;
  private truths = 0;

  /** If it `standsForAll` completions, a placeholder may turn out to be any node. Otherwise it is a new one. */
  constructor(
    stored: World,
    private readonly standsForAll: boolean,
  ) {
    this.world = stored.graph.clone(stored.bindings);
    this.graph = this.world.graph;
    for (const [name, node] of this.world.bindings) this.names.set(constant(name, 'node'), node as GraphNode);
    for (const node of this.graph.nodes) for (const label of node.labels) this.nodesWith(label).push(node);
  }

  nodesWith(label: string): GraphNode[] {
    if (!this.labelled.has(label)) this.labelled.set(label, []);
    return this.labelled.get(label) as GraphNode[];
  }

  isThere(entity: Entity): Term {
    return this.added.get(entity)?.when ?? TRUE;
  }

  hasLabel(node: Entity, label: string): Term {
    return node.labels.has(label) ? and(this.isThere(node), this.addedLabels.get(node)?.get(label) ?? TRUE) : FALSE;
  }

  valueOf(entity: Entity, key: string): Term {
    const stored = entity.properties.get(key);
    if (stored !== undefined) return literal(stored);
    const unknown = constant(`${entity.id} ${key}`, 'value');
    this.gaps.set(unknown, { entity, key });
    return unknown;
  }

  differ(a: Entity, b: Entity): Term {
    const isSure = (x: Entity, y: Entity): boolean =>
      x instanceof Relationship && y instanceof Relationship && (this.added.has(x) || this.added.has(y))
        ? x.type !== y.type || isSure(x.start, y.start) || isSure(x.end, y.end)
        : x !== y && !this.added.has(x) && !this.added.has(y);
    if (a === b || !this.standsForAll || isSure(a, b)) return truth(a !== b);
    this.hasDoubts = true;
    return FALSE;
  }

  newTruth(): Term {
    return constant(String(this.truths++), 'bool');
  }

  /** Returns when the node has the label: TRUE, or an unknown. */
  addLabel(node: GraphNode, label: string, isSure: boolean): Term {
    if (!node.labels.has(label)) {
      node.labels.add(label);
      this.nodesWith(label).push(node);
      const own = this.addedLabels.get(node) ?? new Map<string, Term>();
      this.addedLabels.set(node, own.set(label, isSure ? TRUE : this.newTruth()));
    }
    return this.addedLabels.get(node)?.get(label) ?? TRUE;
  }

  /** The graph that these values make of it. What is stored keeps its ids. */
  completed(model: Model): World {
    const world = this.graph.clone(this.world.bindings);
    const copies = new Map(world.graph.entities.map((each) => [each.id, each]));
    const copyOf = ({ id }: Entity): Entity => copies.get(id) as Entity;
    const holds = (when: Term): boolean => (model.get(when) ?? when) === TRUE;
    for (const [node, labels] of this.addedLabels) {
      for (const [label, when] of labels) {
        if (label.startsWith(HELPER_LABEL) || !holds(when)) (copyOf(node) as GraphNode).labels.delete(label);
      }
    }
    for (const [unknown, { entity, key }] of this.gaps) {
      const value = valueOf(model.get(unknown) ?? FALSE) ?? null;
      if (value !== null) copyOf(entity).properties.set(key, value);
    }
    for (const [entity, { when }] of this.added) if (!holds(when)) world.graph.delete(copyOf(entity), true);
    return world;
  }
}
