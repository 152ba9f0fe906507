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
  return isNumber(value) && Number.isInteger(Number(value)) && Math.abs(Number(value)) <= LIMITS.tableau.wholeNumber
    ? Number(value)
    : undefined;
}

function isTighter(side: Side, a: Bound, b: Bound): boolean {
  if (a.value === b.value) return a.isStrict;
  return side === 'lower' ? a.value > b.value : a.value < b.value;
}

/** How each operator takes a bound of its right operand, and what it makes of the two. */
const OPERATORS = new Map<string, { flips: boolean; on(side: Side, a: number, b: number): number | undefined }>([
  ['+', { flips: false, on: (_, a, b) => a + b }],
  ['-', { flips: true, on: (_, a, b) => a - b }],
  ['*', { flips: false, on: (side, a, b) => (side === 'lower' && a >= 0 && b >= 0 ? a * b : undefined) }],
]);

function boundOfResult(side: Side, { op, args, size }: Term, known: Term[]): Bound | undefined {
  const operator = op.kind === 'apply' && args.length === 2 ? OPERATORS.get(op.fn.name) : undefined;
  if (!operator || size > LIMITS.tableau.sumSize) return undefined;
  const left = boundOf(side, args[0], known);
  const right = left && boundOf(operator.flips ? OTHER[side] : side, args[1], known);
  const value = left && right && operator.on(side, left.value, right.value);
  if (!left || !right || value === undefined || Math.abs(value) > LIMITS.tableau.wholeNumber) return undefined;
  // A float may be rounded onto the bound.
  return { value, isStrict: false, facts: [...left.facts, ...right.facts] };
}

function boundOf(side: Side, term: Term, known: Term[]): Bound | undefined {
  const own = wholeNumberIn(term);
  if (own !== undefined) return { value: own, isStrict: false, facts: [] };
  spend(known.length >> 2);
  let best = boundOfResult(side, term, known);
  for (const fact of known) {
    const { low, high, isStrict } = orderIn(fact) as Order;
    const value = (side === 'lower' ? high : low) === term ? wholeNumberIn(side === 'lower' ? low : high) : undefined;
    const bound = value === undefined ? undefined : { value, isStrict, facts: [fact] };
    if (bound && (!best || isTighter(side, bound, best))) best = bound;
  }
  return best;
}

/** The facts by which the bounds show that an order holds. */
function proofOf({ low, high, isStrict }: Order, known: Term[]): Term[] | undefined {
  const below = boundOf('upper', low, known);
  const above = below && boundOf('lower', high, known);
  if (!below || !above || below.value > above.value) return undefined;
  const isEnough = !isStrict || below.value < above.value || below.isStrict || above.isStrict;
  return isEnough ? [...below.facts, ...above.facts] : undefined;
}

/** Some of the facts about values that cannot all hold, if the bounds show any. */
export function clashAmongBounds(facts: Term[]): Term[] | undefined {
  const known = facts.filter(({ op }) => op.kind === 'compare');
  for (const fact of known.length > 0 ? facts : []) {
    const order = orderIn(atomOf(fact));
    const contrary =
      order && fact.op.kind !== 'not' ? { low: order.high, high: order.low, isStrict: !order.isStrict } : order;
    const proof = contrary && proofOf(contrary, known);
    if (proof) return [fact, ...proof];
  }
  return undefined;
}
