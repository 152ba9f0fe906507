// Description logic on a concrete graph: concepts are sets of nodes, and roles are sets of pairs.
import { byObject } from '../base/remembering';
import { type Concept, type DlAction, type DlFormula, type Individual, type Role, SELF } from '../language/dl/ast';
import { bindingName } from '../language/dl/names';
import type { Context } from './cypher/context';
import { isTrue } from './cypher/evaluate';
import { GraphNode } from './store/graph';

type Relation = (from: GraphNode) => GraphNode[];

export class DlEvaluator {
  private readonly all: GraphNode[];

  constructor(private readonly context: Context) {
    this.all = [...context.graph.nodes];
  }

  /** The node that a name stands for, unless it has been deleted. */
  private named(individual: Individual): GraphNode[] {
    const node = this.context.bindings.get(bindingName(individual));
    return node instanceof GraphNode && !node.deleted ? [node] : [];
  }

  concept(concept: Concept): GraphNode[] {
    const where = (test: (node: GraphNode) => boolean): GraphNode[] => this.all.filter(test);
    switch (concept.kind) {
      case 'top':
        return this.all;
      case 'bottom':
        return [];
      case 'named':
        return where((node) => node.labels.has(concept.name));
      case 'nominal':
        return this.named(concept.individual);
      case 'test':
        return where((node) => isTrue(concept.predicate, new Map([[SELF, node]]), this.context));
      case 'complement':
        return without(this.all, this.concept(concept.concept));
      case 'intersection':
        return common(this.concept(concept.left), this.concept(concept.right));
      case 'union':
        return joined([this.concept(concept.left), this.concept(concept.right)]);
      case 'self': {
        const role = this.role(concept.role);
        return where((node) => role(node).includes(node));
      }
      case 'at':
        return this.holds({ ...concept, kind: 'member' }) ? this.all : [];
      default: {
        const role = this.role(concept.role);
        const members = this.concept(concept.concept);
        if (concept.kind === 'forall') return where((node) => without(role(node), members).length === 0);
        const bound = 'bound' in concept ? concept.bound : 1;
        const count = (node: GraphNode): number => common(role(node), members).length;
        return where((node) => (concept.kind === 'atMost' ? count(node) <= bound : count(node) >= bound));
      }
    }
  }

  role(role: Role): Relation {
    const relation = this.relation(role);
    const table = new Map(this.all.map((node) => [node, relation(node)]));
    return (node) => table.get(node) ?? [];
  }

  private relation(role: Role): Relation {
    switch (role.kind) {
      case 'type':
        return (node) => {
          const outgoing = [...node.relationships].filter(({ type, start }) => type === role.name && start === node);
          return joined([outgoing.map(({ end }) => end).filter(({ deleted }) => !deleted)]).sort((a, b) => a.id - b.id);
        };
      case 'pair':
        return (node) => (this.named(role.from).includes(node) ? this.named(role.to) : []);
      case 'identity': {
        const members = this.concept(role.concept);
        return (node) => common([node], members);
      }
      case 'inverse': {
        const inner = this.role(role.role);
        const sources = new Map(this.all.map((node) => [node, [] as GraphNode[]]));
        for (const from of this.all) for (const to of inner(from)) sources.get(to)?.push(from);
        return (node) => sources.get(node) ?? [];
      }
      case 'star': {
        const inner = this.role(role.role);
        return (node) => {
          const reached = new Set([node]);
          for (const each of reached) inner(each).forEach((next) => reached.add(next));
          return [...reached];
        };
      }
      case 'domain':
      case 'range': {
        const inner = this.role(role.role);
        const members = this.concept(role.concept);
        return (node) => (role.kind === 'range' ? common(inner(node), members) : has(members, node) ? inner(node) : []);
      }
      default: {
        const left = this.role(role.left);
        const right = this.role(role.right);
        if (role.kind === 'sequence') return (node) => joined(left(node).map(right));
        if (role.kind === 'either') return (node) => joined([left(node), right(node)]);
        return (node) => (role.kind === 'both' ? common : without)(left(node), right(node));
      }
    }
  }

  holds(formula: DlFormula): boolean {
    const within = (a: GraphNode[], b: GraphNode[]): boolean =>
      without(a, b).length === 0 && (!/equivalent/i.test(formula.kind) || a.length === b.length);
    switch (formula.kind) {
      case 'subsumed':
      case 'equivalent':
        return within(this.concept(formula.left), this.concept(formula.right));
      case 'roleSubsumed':
      case 'roleEquivalent': {
        const left = this.role(formula.left);
        const right = this.role(formula.right);
        return this.all.every((node) => within(left(node), right(node)));
      }
      case 'member':
        return common(this.named(formula.individual), this.concept(formula.concept)).length > 0;
      case 'related':
        return common(this.named(formula.from).flatMap(this.role(formula.role)), this.named(formula.to)).length > 0;
      case 'different':
        return (
          this.context.bindings.get(bindingName(formula.left)) !== this.context.bindings.get(bindingName(formula.right))
        );
      case 'negation':
        return !this.holds(formula.formula);
      case 'conjunction':
        return this.holds(formula.left) && this.holds(formula.right);
      case 'disjunction':
        return this.holds(formula.left) || this.holds(formula.right);
    }
  }

  /** Adding a pair that is already joined does nothing; removing one deletes every parallel relationship. */
  apply(action: DlAction): void {
    const { graph } = this.context;
    if (action.kind === 'updateLabel') {
      for (const node of this.concept(action.concept)) {
        node.labels[action.add ? 'add' : 'delete'](action.label);
        this.context.afterWrite(node);
      }
      return;
    }
    const given = this.role(action.role);
    const stored = this.role({ kind: 'type', name: action.type });
    if (action.add) {
      for (const from of this.all) {
        for (const to of without(given(from), stored(from))) graph.addRelationship(action.type, from, to);
      }
    } else {
      for (const each of [...graph.relationships]) {
        if (each.type === action.type && given(each.start).includes(each.end)) graph.delete(each);
      }
    }
  }
}

const setOf = byObject((list: GraphNode[]) => new Set(list));
const has = (list: GraphNode[], node: GraphNode): boolean =>
  list.length < 16 ? list.includes(node) : setOf(list).has(node);
const without = (a: GraphNode[], b: GraphNode[]): GraphNode[] => a.filter((node) => !has(b, node));
const common = (a: GraphNode[], b: GraphNode[]): GraphNode[] => a.filter((node) => has(b, node));
const joined = (sets: GraphNode[][]): GraphNode[] => [...new Set(sets.flat())];
