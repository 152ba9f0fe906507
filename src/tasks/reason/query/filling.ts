// The stored graph with placeholders in its gaps. A missing property is an unknown value, and what a rule adds only
// for some of those values is there under an unknown truth.
import { type Entity, type Graph, type GraphNode, Relationship } from '../../../interpreter/store/graph';
import type { World } from '../../../interpreter/world';
import { constant, literal, valueOf } from '../../../logic/terms/atoms';
import { and, truth } from '../../../logic/terms/boolean';
import { replace } from '../../../logic/terms/rewrite';
import { FALSE, type Term, TRUE } from '../../../logic/terms/term';
import { HELPER_LABEL } from './horn';

/** A literal, or TRUE or FALSE, for each unknown. One that it lacks is null, or false. */
export type Assignment = Map<Term, Term>;

/** The element for each variable and name. */
export type Binding = Map<Term, Entity>;

/** What the unknowns must satisfy, and why. */
export interface Demand {
  formula: Term;
  rule: string;
  about: Entity[];
}

export class Filling {
  readonly graph: Graph;
  /** The node of each DL name. */
  readonly names: Binding = new Map();
  readonly demands: Demand[] = [];
  /** The missing property that each unknown value stands for. */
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
    for (const node of this.graph.nodes) {
      for (const label of node.labels) this.nodesWith(label).push(node);
    }
  }

  nodesWith(label: string): GraphNode[] {
    if (!this.labelled.has(label)) this.labelled.set(label, []);
    return this.labelled.get(label) as GraphNode[];
  }

  isThere(entity: Entity): Term {
    return this.added.get(entity)?.when ?? TRUE;
  }

  hasLabel(node: Entity, label: string): Term {
    return node.labels.has(label) ? and(this.isThere(node), this.conditionOfLabel(node, label)) : FALSE;
  }

  private conditionOfLabel(node: Entity, label: string): Term {
    return this.addedLabels.get(node)?.get(label) ?? TRUE;
  }

  /** The term with the stored values for its properties, and unknowns for the others. */
  grounded(term: Term, binding: Binding): Term {
    return replace(term, ({ op, args }) =>
      op.kind === 'property' ? this.property(binding.get(args[0]) as Entity, op.key) : undefined,
    );
  }

  private property(entity: Entity, key: string): Term {
    const stored = entity.properties.get(key);
    if (stored !== undefined) return literal(stored);
    const unknown = constant(`${entity.id} ${key}`, 'value');
    this.gaps.set(unknown, { entity, key });
    return unknown;
  }

  differ(a: Entity, b: Entity): Term {
    if (a === b) return FALSE;
    const isSure = !this.standsForAll || this.alwaysDiffer(a, b);
    if (!isSure) this.hasDoubts = true;
    return truth(isSure);
  }

  private alwaysDiffer(a: Entity, b: Entity): boolean {
    if (!this.added.has(a) && !this.added.has(b)) return a !== b;
    if (!(a instanceof Relationship && b instanceof Relationship)) return false;
    return a.type !== b.type || this.alwaysDiffer(a.start, b.start) || this.alwaysDiffer(a.end, b.end);
  }

  newTruth(): Term {
    return constant(String(this.truths++), 'bool');
  }

  /** Returns when the node has the label: TRUE, or an unknown. */
  addLabel(node: GraphNode, label: string, isSure: boolean): Term {
    if (!node.labels.has(label)) {
      node.labels.add(label);
      this.nodesWith(label).push(node);
      const conditions = this.addedLabels.get(node) ?? new Map<string, Term>();
      conditions.set(label, isSure ? TRUE : this.newTruth());
      this.addedLabels.set(node, conditions);
    }
    return this.conditionOfLabel(node, label);
  }

  /** The graph that these values make of it. What is stored keeps its ids. */
  completed(assignment: Assignment): World {
    const world = this.graph.clone(this.world.bindings);
    const copies = new Map(world.graph.entities.map((each) => [each.id, each]));
    const copyOf = ({ id }: Entity): Entity => copies.get(id) as Entity;
    const holds = (when: Term): boolean => (assignment.get(when) ?? when) === TRUE;
    for (const [node, labels] of this.addedLabels) {
      for (const [label, when] of labels) {
        if (label.startsWith(HELPER_LABEL) || !holds(when)) (copyOf(node) as GraphNode).labels.delete(label);
      }
    }
    for (const [unknown, { entity, key }] of this.gaps) {
      const value = valueOf(assignment.get(unknown) ?? FALSE) ?? null;
      if (value !== null) copyOf(entity).properties.set(key, value);
    }
    for (const [entity, { when }] of this.added) {
      if (!holds(when)) world.graph.delete(copyOf(entity), true);
    }
    return world;
  }
}
