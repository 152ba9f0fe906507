// Asks the solver for a database with a given number of nodes that satisfies some regressed formulas.
import { LIMITS } from '../../base/limits';
import { metered } from '../../base/work';
import { type Entity, Graph } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import type { ParameterType } from '../../language/model/migration';
import type { Value } from '../../language/values/value';
import { nameIn, symbolOf } from '../../logic/terms/action';
import { compare, constant, hasType, label, literal, property, same, sum, valueOf } from '../../logic/terms/atoms';
import { and, anyOf, ite, not, or } from '../../logic/terms/boolean';
import { firstElements, Grounding, isPresent, type RelationshipSlot, type Universe } from '../../logic/terms/ground';
import { type ElementSort, FALSE, subterms, type Term, TRUE } from '../../logic/terms/term';
import { type Limits, solveFinite, type Undecided } from '../solver/problems';
import type { SmtSolver } from '../solver/questions';
import { type Restraint, restraints } from './palette';

/** Whether the term compares a count of this sort with something. */
export function isBoundOn({ op, args }: Term, sort: ElementSort): boolean {
  const counts = (term: Term): boolean =>
    term.op.kind === 'count'
      ? term.op.variables.some((each) => each.sort === sort)
      : /^(sum|ite)$/.test(term.op.kind) && term.size < 5000 && term.args.some(counts);
  return (op.kind === 'compare' || op.kind === 'equal') && args.some(counts);
}

/** The largest number that a count is compared with. */
export function largestBound(terms: Term[], sort: ElementSort, below = Infinity): number {
  const bounds = terms.filter((term) => isBoundOn(term, sort)).flatMap(({ args }) => args.map(valueOf));
  return Math.max(0, ...bounds.filter((value) => typeof value === 'bigint' && value < below).map(Number));
}

/** A relationship type that is not among these symbols. */
export function spareType(symbols: string[]): string {
  let spare = 'RELATED_TO';
  while (symbols.includes(`edge:${spare}`)) spare += '_';
  return spare;
}

function universeFor(terms: Term[], { nodes, isChain }: ModelRequest): Universe {
  const edges = terms.filter(({ op }) => op.kind === 'edge');
  const named = edges.map(nameIn);
  const spare = spareType(edges.flatMap((each) => symbolOf(each) ?? []));
  const types = [...new Set(named.map((type) => type ?? spare))];
  const tellsApart = terms.some(({ op, args }) =>
    op.kind === 'count'
      ? op.variables.some(({ sort }) => sort === 'relationship')
      : op.kind !== 'edge' && args.some(({ sort }) => sort === 'relationship'),
  );
  const parallel =
    tellsApart && !isChain
      ? Math.min(Math.max(2, largestBound(terms, 'relationship') + 1), LIMITS.search.parallelRelationships)
      : 1;
  const indexes = [...Array(nodes).keys()];
  const slots = types.flatMap((type) =>
    indexes.flatMap((from) =>
      indexes
        .filter((to) => !isChain || to === from + 1)
        .flatMap((to) => Array<RelationshipSlot>(parallel).fill({ type, from, to })),
    ),
  );
  const positions =
    Math.max(1, ...terms.map(({ op, sort }) => (op.kind === 'element' && sort === 'position' ? op.index : 0))) + 1;
  return { nodes, slots, positions };
}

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

/** Labels, types and keys that the formulas do not mention stay empty. Throws TooLarge. */
export async function findModel(request: ModelRequest, solver: SmtSolver, limits: Limits): Promise<ModelAnswer> {
  const terms = subterms(request.formulas);
  const universe = universeFor(terms, request);
  const grounding = new Grounding(universe, LIMITS.work.grounding * (request.share ?? 1));
  const nodes = firstElements(universe.nodes, 'node');
  const slots = firstElements(universe.slots.length, 'relationship');
  const constants = [...request.bindings].map(([name, type]) => constant(name, type === 'NODE' ? 'node' : 'value'));
  const formulas = constants.flatMap((each) =>
    each.sort === 'node' ? [anyOf(nodes.map((node) => same(each, node)))] : [],
  );
  for (const formula of request.formulas) {
    if (formulas.includes(FALSE)) break;
    formulas.push(metered(limits.account, () => grounding.rewrite(formula)));
  }
  if (formulas.includes(FALSE)) return { status: 'unsat' };

  const ground = subterms(formulas);
  const names = (kind: 'label' | 'property', sort: string): string[] => [
    ...new Set(
      ground.flatMap(({ op, args }) =>
        op.kind === kind && args[0].sort === sort ? ['key' in op ? op.key : op.label] : [],
      ),
    ),
  ];
  const labels = names('label', 'node');
  const nodeKeys = names('property', 'node');
  const relationshipKeys = names('property', 'relationship');
  const used = new Set(ground);
  const possible = slots.filter((slot) => used.has(isPresent(slot)));
  const values = [
    ...nodes.flatMap((node) => nodeKeys.map((key) => property(key, node, 0))),
    ...possible.flatMap((slot) => relationshipKeys.map((key) => property(key, slot, 0))),
  ];
  for (const each of metered(limits.account, () => restraints(request.restraint, ground, values))) formulas.push(each);
  slots.forEach((slot, index) => {
    // Parallel slots are interchangeable, so they fill in order.
    const isRepeat = universe.slots[index] === universe.slots[index - 1] && used.has(isPresent(slot));
    if (isRepeat) formulas.push(anyOf([not(isPresent(slot)), isPresent(slots[index - 1])]));
  });
  // Nodes are interchangeable too, so they are sorted by their labels.
  const labelsDescend = (a: Term, b: Term): Term =>
    labels.reduceRight(
      (rest, name) => ite(label(name, b, 0), and(label(name, a, 0), rest), or(label(name, a, 0), rest)),
      TRUE,
    );
  if (!request.isChain) formulas.push(...nodes.slice(1).map((node, index) => labelsDescend(nodes[index], node)));
  if (request.mostRelationships !== undefined) {
    const amount = sum(possible.map((slot) => ite(isPresent(slot), literal(1n), literal(0n))));
    formulas.push(compare('<=', amount, literal(BigInt(request.mostRelationships))));
  }
  formulas.push(
    ...values.map((value) =>
      not(anyOf((['MAP', 'NODE', 'RELATIONSHIP', 'PATH', 'VECTOR'] as const).map((type) => hasType(value, type)))),
    ),
  );

  const wanted = [
    ...constants,
    ...values,
    ...possible.map(isPresent),
    ...nodes.flatMap((node) => labels.map((name) => label(name, node, 0))),
  ];
  const answer = await solveFinite(solver, formulas, wanted, limits);
  if (answer.status !== 'sat') return answer;
  const read = (term: Term): Value => answer.model.get(term) ?? null;
  const fill = <Filled extends Entity>(entity: Filled, element: Term, keys: string[]): Filled => {
    for (const key of keys) {
      const value = read(property(key, element, 0));
      if (value !== null && !(value instanceof Map)) entity.properties.set(key, value);
    }
    return entity;
  };
  const graph = new Graph();
  const made = nodes.map((node) =>
    fill(graph.addNode(labels.filter((name) => read(label(name, node, 0)))), node, nodeKeys),
  );
  universe.slots.forEach(({ type, from, to }, index) => {
    if (read(isPresent(slots[index]))) {
      fill(graph.addRelationship(type, made[from], made[to]), slots[index], relationshipKeys);
    }
  });
  const bound = constants.map((each, index): [string, Value] => [
    [...request.bindings.keys()][index],
    each.sort === 'node' ? made[Number(read(each))] : read(each),
  ]);
  return { status: 'sat', world: { graph, bindings: new Map(bound) } };
}
