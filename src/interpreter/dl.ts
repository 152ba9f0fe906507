// Description logic on a concrete graph: concepts are sets of nodes, and roles are sets of pairs.
import { byObject } from '../base/remembering';
import { type Concept, type DlAction, type DlFormula, type Individual, type Role, SELF } from '../language/dl/ast';
import { bindingName } from '../language/dl/names';
import type { Value } from '../language/values/value';
import type { RunContext } from './cypher/context';
import { isTrue } from './cypher/evaluate';
import { GraphNode } from './store/graph';

/** The nodes that a role leads to, each once. */
type Relation = (from: GraphNode) => GraphNode[];

/** A shorter list is quicker to scan than to make a set of. */
const LEAST_HASHED = 16;

// A set of nodes is a list without repeats, which never changes.
const setOf = byObject((list: GraphNode[]) => new Set(list));
const has = (list: GraphNode[], node: GraphNode): boolean =>
  list.length < LEAST_HASHED ? list.includes(node) : setOf(list).has(node);
const without = (a: GraphNode[], b: GraphNode[]): GraphNode[] => a.filter((node) => !has(b, node));
const common = (a: GraphNode[], b: GraphNode[]): GraphNode[] => a.filter((node) => has(b, node));
const joined = (sets: GraphNode[][]): GraphNode[] => [...new Set(sets.flat())];
const isSubset = (a: GraphNode[], b: GraphNode[]): boolean => a.every((node) => has(b, node));
const isSameSet = (a: GraphNode[], b: GraphNode[]): boolean => a.length === b.length && isSubset(a, b);
const overlap = (a: GraphNode[], b: GraphNode[]): boolean => a.some((node) => has(b, node));

/** Oldest first. */
function successors(node: GraphNode, type: string): GraphNode[] {
  const outgoing = [...node.relationships].filter((each) => each.type === type && each.start === node);
  const ends = outgoing.map(({ end }) => end).filter(({ deleted }) => !deleted);
  return [...new Set(ends)].sort((a, b) => a.id - b.id);
}

function reachable(start: GraphNode, step: Relation): GraphNode[] {
  const reached = new Set([start]);
  for (const node of reached) {
    for (const next of step(node)) reached.add(next);
  }
  return [...reached];
}

function combined(kind: 'sequence' | 'either' | 'both' | 'except', left: Relation, right: Relation): Relation {
  switch (kind) {
    case 'sequence':
      return (node) => joined(left(node).map(right));
    case 'either':
      return (node) => joined([left(node), right(node)]);
    case 'both':
      return (node) => common(left(node), right(node));
    case 'except':
      return (node) => without(left(node), right(node));
  }
}

export class DlEvaluator {
  private readonly all: GraphNode[];

  constructor(private readonly context: RunContext) {
    this.all = [...context.graph.nodes];
  }

  concept(concept: Concept): GraphNode[] {
    const { all } = this;
    switch (concept.kind) {
      case 'top':
        return all;
      case 'bottom':
        return [];
      case 'named':
        return all.filter((node) => node.labels.has(concept.name));
      case 'nominal':
        return this.named(concept.individual);
      case 'test':
        return all.filter((node) => isTrue(concept.predicate, new Map([[SELF, node]]), this.context));
      case 'complement':
        return without(all, this.concept(concept.concept));
      case 'intersection':
        return common(this.concept(concept.left), this.concept(concept.right));
      case 'union':
        return joined([this.concept(concept.left), this.concept(concept.right)]);
      case 'self': {
        const role = this.role(concept.role);
        return all.filter((node) => role(node).includes(node));
      }
      case 'at':
        return this.isMember(concept.individual, concept.concept) ? all : [];
      case 'exists':
        return this.byNeighbours(concept, overlap);
      case 'forall':
        return this.byNeighbours(concept, isSubset);
      case 'atLeast':
        return this.byNeighbours(concept, (neighbours, members) => common(neighbours, members).length >= concept.bound);
      case 'atMost':
        return this.byNeighbours(concept, (neighbours, members) => common(neighbours, members).length <= concept.bound);
    }
  }

  /** It is worked out for all nodes at once, so later writes do not change it. */
  role(role: Role): Relation {
    const relation = this.relation(role);
    const table = new Map(this.all.map((node) => [node, relation(node)]));
    return (node) => table.get(node) ?? [];
  }

  holds(formula: DlFormula): boolean {
    switch (formula.kind) {
      case 'subsumed':
        return isSubset(this.concept(formula.left), this.concept(formula.right));
      case 'equivalent':
        return isSameSet(this.concept(formula.left), this.concept(formula.right));
      case 'roleSubsumed':
        return this.compareRoles(formula.left, formula.right, isSubset);
      case 'roleEquivalent':
        return this.compareRoles(formula.left, formula.right, isSameSet);
      case 'member':
        return this.isMember(formula.individual, formula.concept);
      case 'related': {
        const reached = this.named(formula.from).flatMap(this.role(formula.role));
        return overlap(reached, this.named(formula.to));
      }
      case 'different':
        return this.bindingOf(formula.left) !== this.bindingOf(formula.right);
      case 'negation':
        return !this.holds(formula.formula);
      case 'conjunction':
        return this.holds(formula.left) && this.holds(formula.right);
      case 'disjunction':
        return this.holds(formula.left) || this.holds(formula.right);
    }
  }

  apply(action: DlAction): void {
    switch (action.kind) {
      case 'updateLabel':
        return this.updateLabel(action);
      case 'updateType':
        return this.updateType(action);
    }
  }

  private bindingOf(individual: Individual): Value | undefined {
    return this.context.bindings.get(bindingName(individual));
  }

  /** The node that a name stands for, unless it has been deleted. */
  private named(individual: Individual): GraphNode[] {
    const node = this.bindingOf(individual);
    return node instanceof GraphNode && !node.deleted ? [node] : [];
  }

  private isMember(individual: Individual, concept: Concept): boolean {
    return overlap(this.named(individual), this.concept(concept));
  }

  /** The nodes whose neighbours along the role pass a test against the members of the concept. */
  private byNeighbours(
    { role, concept }: { role: Role; concept: Concept },
    test: (neighbours: GraphNode[], members: GraphNode[]) => boolean,
  ): GraphNode[] {
    const neighboursOf = this.role(role);
    const members = this.concept(concept);
    return this.all.filter((node) => test(neighboursOf(node), members));
  }

  private compareRoles(left: Role, right: Role, test: (a: GraphNode[], b: GraphNode[]) => boolean): boolean {
    const byLeft = this.role(left);
    const byRight = this.role(right);
    return this.all.every((node) => test(byLeft(node), byRight(node)));
  }

  private relation(role: Role): Relation {
    switch (role.kind) {
      case 'type':
        return (node) => successors(node, role.name);
      case 'pair':
        return (node) => (this.named(role.from).includes(node) ? this.named(role.to) : []);
      case 'identity': {
        const members = this.concept(role.concept);
        return (node) => common([node], members);
      }
      case 'inverse':
        return this.inverted(this.role(role.role));
      case 'star': {
        const step = this.role(role.role);
        return (node) => reachable(node, step);
      }
      case 'domain': {
        const inner = this.role(role.role);
        const members = this.concept(role.concept);
        return (node) => (has(members, node) ? inner(node) : []);
      }
      case 'range': {
        const inner = this.role(role.role);
        const members = this.concept(role.concept);
        return (node) => common(inner(node), members);
      }
      case 'sequence':
      case 'either':
      case 'both':
      case 'except':
        return combined(role.kind, this.role(role.left), this.role(role.right));
    }
  }

  private inverted(relation: Relation): Relation {
    const sources = new Map<GraphNode, GraphNode[]>(this.all.map((node) => [node, []]));
    for (const from of this.all) {
      for (const to of relation(from)) sources.get(to)?.push(from);
    }
    return (node) => sources.get(node) ?? [];
  }

  private updateLabel({ label, add, concept }: DlAction & { kind: 'updateLabel' }): void {
    for (const node of this.concept(concept)) {
      if (add) node.labels.add(label);
      else node.labels.delete(label);
      this.context.afterWrite(node);
    }
  }

  /** Adding a pair that is already joined does nothing; removing one deletes every parallel relationship. */
  private updateType({ type, add, role }: DlAction & { kind: 'updateType' }): void {
    const { graph } = this.context;
    const given = this.role(role);
    if (add) {
      const stored = this.role({ kind: 'type', name: type });
      for (const from of this.all) {
        for (const to of without(given(from), stored(from))) graph.addRelationship(type, from, to);
      }
    } else {
      for (const each of [...graph.relationships]) {
        if (each.type === type && given(each.start).includes(each.end)) graph.delete(each);
      }
    }
  }
}
