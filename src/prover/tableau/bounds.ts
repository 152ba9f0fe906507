// The little arithmetic that the tableau knows: bounds by whole numbers, carried through +, - and *.
// Rounding never crosses a whole number that a float can hold, so this is right for floats as it is for integers.
import { LIMITS } from '../../base/limits';
import { spend } from '../../base/work';
import { isNumber } from '../../language/values/value';
import { valueOf } from '../../logic/terms/atoms';
import type { Term } from '../../logic/terms/term';
import { atomOf } from './value-facts';

/** That a term is a number on one side of `value`, and the facts that say so. */
interface Bound {
  value: number;
  isStrict: boolean;
  facts: Term[];
}

type Side = 'lower' | 'upper';
const OTHER: Record<Side, Side> = { lower: 'upper', upper: 'lower' };

/** What a comparison says if it is true: both are of a kind that has an order, and `low` is below `high`. */
interface Order {
  low: Term;
  high: Term;
  isStrict: boolean;
}

function orderIn({ op, args: [left, right] }: Term): Order | undefined {
  if (op.kind !== 'compare') return undefined;
  if (op.operator.startsWith('!')) return { low: right, high: left, isStrict: op.operator === '!<=' };
  return { low: left, high: right, isStrict: op.operator === '<' };
}

function wholeNumberIn(term: Term): number | undefined {
  const value = valueOf(term) ?? null;
  if (!isNumber(value)) return undefined;
  const number = Number(value);
  return Number.isInteger(number) && Math.abs(number) <= LIMITS.tableau.wholeNumber ? number : undefined;
}

function isTighter(side: Side, a: Bound, b: Bound): boolean {
  if (a.value === b.value) return a.isStrict;
  return side === 'lower' ? a.value > b.value : a.value < b.value;
}

interface Operator {
  /** Whether the lower bound of its result comes from the upper bound of its right operand, and the reverse. */
  flips: boolean;
  /** A bound of its result, from those of its operands. */
  on(side: Side, left: number, right: number): number | undefined;
}

const OPERATORS = new Map<string, Operator>([
  ['+', { flips: false, on: (_, a, b) => a + b }],
  ['-', { flips: true, on: (_, a, b) => a - b }],
  ['*', { flips: false, on: (side, a, b) => (side === 'lower' && a >= 0 && b >= 0 ? a * b : undefined) }],
]);

function boundOfResult(side: Side, { op, args, size }: Term, known: Term[]): Bound | undefined {
  if (op.kind !== 'apply' || args.length !== 2 || size > LIMITS.tableau.sumSize) return undefined;
  const operator = OPERATORS.get(op.fn.name);
  if (!operator) return undefined;
  const left = boundOf(side, args[0], known);
  if (!left) return undefined;
  const right = boundOf(operator.flips ? OTHER[side] : side, args[1], known);
  if (!right) return undefined;
  const value = operator.on(side, left.value, right.value);
  if (value === undefined || Math.abs(value) > LIMITS.tableau.wholeNumber) return undefined;
  // A float may be rounded onto the bound.
  return { value, isStrict: false, facts: [...left.facts, ...right.facts] };
}

/** The bound that one true comparison puts on the term. */
function boundIn(comparison: Term, side: Side, term: Term): Bound | undefined {
  const { low, high, isStrict } = orderIn(comparison) as Order;
  const bounded = side === 'lower' ? high : low;
  if (bounded !== term) return undefined;
  const value = wholeNumberIn(side === 'lower' ? low : high);
  return value === undefined ? undefined : { value, isStrict, facts: [comparison] };
}

/** The tightest bound that follows from the `known` comparisons. */
function boundOf(side: Side, term: Term, known: Term[]): Bound | undefined {
  const own = wholeNumberIn(term);
  if (own !== undefined) return { value: own, isStrict: false, facts: [] };
  spend(known.length >> 2);
  let best = boundOfResult(side, term, known);
  for (const comparison of known) {
    const bound = boundIn(comparison, side, term);
    if (bound && (!best || isTighter(side, bound, best))) best = bound;
  }
  return best;
}

/** The facts by which the bounds show that an order holds. */
function proofOf({ low, high, isStrict }: Order, known: Term[]): Term[] | undefined {
  const below = boundOf('upper', low, known);
  if (!below) return undefined;
  const above = boundOf('lower', high, known);
  if (!above || below.value > above.value) return undefined;
  const isEnough = !isStrict || below.value < above.value || below.isStrict || above.isStrict;
  return isEnough ? [...below.facts, ...above.facts] : undefined;
}

/** The order that cannot hold together with the fact, if that is a comparison or its negation. */
function contraryOf(fact: Term): Order | undefined {
  const order = orderIn(atomOf(fact));
  if (!order || fact.op.kind === 'not') return order;
  return { low: order.high, high: order.low, isStrict: !order.isStrict };
}

/** Some of the facts about values that cannot all hold, if the bounds show any. */
export function clashAmongBounds(facts: Term[]): Term[] | undefined {
  const known = facts.filter(({ op }) => op.kind === 'compare');
  if (known.length === 0) return undefined;
  for (const fact of facts) {
    const contrary = contraryOf(fact);
    const proof = contrary && proofOf(contrary, known);
    if (proof) return [fact, ...proof];
  }
  return undefined;
}
