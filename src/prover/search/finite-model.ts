// Asks the solver for a database with a given number of nodes that satisfies some regressed formulas.
import { LIMITS } from '../../base/limits';
import { metered } from '../../base/work';
import { type Entity, Graph } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import type { ParameterType } from '../../language/model/migration';
import type { Value } from '../../language/values/value';
import { compare, constant, hasType, label, literal, property, same, sum } from '../../logic/terms/atoms';
import { and, anyOf, ite, not, or } from '../../logic/terms/boolean';
import { firstElements, Grounding, isPresent, type Universe } from '../../logic/terms/ground';
import { FALSE, subterms, type Term, TRUE } from '../../logic/terms/term';
import { type Limits, solveFinite, type Undecided } from '../solver/problems';
import type { SmtSolver } from '../solver/questions';
import { restrainingFormulas, type Restraint } from './restraints';
import { universeFor } from './universe';

export interface ModelRequest {
  formulas: Term[];
  bindings: ReadonlyMap<string, ParameterType>;
  nodes: number;
  restraint: Restraint;
  mostRelationships?: number;
  /** Each node is joined only to the next in a row, which keeps a long path cheap to find. */
  isChain?: boolean;
  /** Of the usual work that expanding the quantifiers may take. */
  share?: number;
}

export type ModelAnswer = { status: 'sat'; world: World } | { status: 'unsat' } | Undecided;

/** The terms that stand for the parts of a universe. */
interface Elements {
  nodes: Term[];
  slots: Term[];
  /** For each parameter and DL name. */
  constants: Map<string, Term>;
}

const UNSTORABLE_TYPES = ['MAP', 'NODE', 'RELATIONSHIP', 'PATH', 'VECTOR'] as const;

const isStorable = (value: Term): Term => not(anyOf(UNSTORABLE_TYPES.map((type) => hasType(value, type))));

function elementsFor(universe: Universe, { bindings }: ModelRequest): Elements {
  const nodes = firstElements(universe.nodes, 'node');
  const slots = firstElements(universe.slots.length, 'relationship');
  const constants = new Map<string, Term>();
  for (const [name, type] of bindings) constants.set(name, constant(name, type === 'NODE' ? 'node' : 'value'));
  return { nodes, slots, constants };
}

/** That each name for a node stands for one of those that there are. */
function namesAreBound({ nodes, constants }: Elements): Term[] {
  const names = [...constants.values()].filter(({ sort }) => sort === 'node');
  return names.map((name) => anyOf(nodes.map((node) => same(name, node))));
}

/** What the solver is to fill in: the labels, properties and relationships that the ground formulas mention. */
class Unknowns {
  /** The properties of all nodes and possible relationships. */
  readonly storedValues: Term[];
  private readonly labels: string[];
  private readonly nodeKeys: string[];
  private readonly relationshipKeys: string[];
  private readonly possibleSlots: Set<Term>;

  /** `terms` are all those of the ground formulas. */
  constructor(
    private readonly universe: Universe,
    private readonly elements: Elements,
    terms: Term[],
  ) {
    const labels = new Set<string>();
    const nodeKeys = new Set<string>();
    const relationshipKeys = new Set<string>();
    for (const { op, args } of terms) {
      if (op.kind === 'label' && args[0].sort === 'node') labels.add(op.label);
      if (op.kind === 'property' && args[0].sort === 'node') nodeKeys.add(op.key);
      if (op.kind === 'property' && args[0].sort === 'relationship') relationshipKeys.add(op.key);
    }
    this.labels = [...labels];
    this.nodeKeys = [...nodeKeys];
    this.relationshipKeys = [...relationshipKeys];
    const mentioned = new Set(terms);
    this.possibleSlots = new Set(elements.slots.filter((slot) => mentioned.has(isPresent(slot))));
    this.storedValues = [
      ...elements.nodes.flatMap((node) => this.nodeKeys.map((key) => property(key, node, 0))),
      ...[...this.possibleSlots].flatMap((slot) => this.relationshipKeys.map((key) => property(key, slot, 0))),
    ];
  }

  /** Parallel slots are interchangeable, so they fill in order. */
  slotsFillInOrder(): Term[] {
    const { slots } = this.elements;
    return slots.flatMap((slot, index) => {
      const isRepeat = this.universe.slots[index] === this.universe.slots[index - 1];
      if (!isRepeat || !this.possibleSlots.has(slot)) return [];
      return anyOf([not(isPresent(slot)), isPresent(slots[index - 1])]);
    });
  }

  /** Nodes are interchangeable too, so they are sorted by their labels. */
  nodesAreSorted(): Term[] {
    const { nodes } = this.elements;
    return nodes.slice(1).map((next, index) => this.labelsDescend(nodes[index], next));
  }

  private labelsDescend(node: Term, next: Term): Term {
    let descend = TRUE;
    for (const name of this.labels.toReversed()) {
      const nextHasIt = label(name, next, 0);
      const nodeHasIt = label(name, node, 0);
      descend = ite(nextHasIt, and(nodeHasIt, descend), or(nodeHasIt, descend));
    }
    return descend;
  }

  relationshipsAreAtMost(most: number): Term {
    const amount = sum([...this.possibleSlots].map((slot) => ite(isPresent(slot), literal(1n), literal(0n))));
    return compare('<=', amount, literal(BigInt(most)));
  }

  /** Those whose values make up a database. */
  terms(): Term[] {
    const { nodes, constants } = this.elements;
    return [
      ...constants.values(),
      ...this.storedValues,
      ...[...this.possibleSlots].map(isPresent),
      ...nodes.flatMap((node) => this.labels.map((name) => label(name, node, 0))),
    ];
  }

  worldOf(model: Map<Term, Value>): World {
    const { nodes, slots, constants } = this.elements;
    const read = (term: Term): Value => model.get(term) ?? null;
    const fill = (entity: Entity, element: Term, keys: string[]): void => {
      for (const key of keys) {
        const value = read(property(key, element, 0));
        if (value !== null && !(value instanceof Map)) entity.properties.set(key, value);
      }
    };
    const graph = new Graph();
    const made = nodes.map((element) => {
      const node = graph.addNode(this.labels.filter((name) => read(label(name, element, 0))));
      fill(node, element, this.nodeKeys);
      return node;
    });
    this.universe.slots.forEach(({ type, from, to }, index) => {
      if (!read(isPresent(slots[index]))) return;
      fill(graph.addRelationship(type, made[from], made[to]), slots[index], this.relationshipKeys);
    });
    const bindings = new Map<string, Value>();
    for (const [name, term] of constants) {
      bindings.set(name, term.sort === 'node' ? made[Number(read(term))] : read(term));
    }
    return { graph, bindings };
  }
}

/** The formulas with their quantifiers expanded. Undefined if that alone shows that they cannot hold. */
function grounded(request: ModelRequest, grounding: Grounding, elements: Elements, limits: Limits): Term[] | undefined {
  const formulas = namesAreBound(elements);
  if (formulas.includes(FALSE)) return undefined;
  for (const formula of request.formulas) {
    const ground = metered(limits.account, () => grounding.rewrite(formula));
    if (ground === FALSE) return undefined;
    formulas.push(ground);
  }
  return formulas;
}

/** Labels, types and keys that the formulas do not mention stay empty. Throws TooLarge. */
export async function findModel(request: ModelRequest, solver: SmtSolver, limits: Limits): Promise<ModelAnswer> {
  const { restraint, isChain, mostRelationships, share = 1 } = request;
  const universe = universeFor(subterms(request.formulas), request.nodes, isChain);
  const grounding = new Grounding(universe, LIMITS.work.grounding * share);
  const elements = elementsFor(universe, request);
  const ground = grounded(request, grounding, elements, limits);
  if (!ground) return { status: 'unsat' };

  const terms = subterms(ground);
  const unknowns = new Unknowns(universe, elements, terms);
  const formulas = [
    ...ground,
    ...metered(limits.account, () => restrainingFormulas(restraint, terms, unknowns.storedValues)),
    ...unknowns.slotsFillInOrder(),
    ...(isChain ? [] : unknowns.nodesAreSorted()),
    ...(mostRelationships === undefined ? [] : [unknowns.relationshipsAreAtMost(mostRelationships)]),
    ...unknowns.storedValues.map(isStorable),
  ];
  const answer = await solveFinite(solver, formulas, unknowns.terms(), limits);
  if (answer.status !== 'sat') return answer;
  return { status: 'sat', world: unknowns.worldOf(answer.model) };
}
