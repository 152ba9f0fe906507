// Whether a query's comparisons are in the class for which theorem 6.3.1 of Lemos (2019) gives polynomial time:
// in every part of the union one value is at most all the others, or in every part one is at least all the others.
import { LIMITS } from '../../../base/limits';
import { valueOf } from '../../../logic/terms/atoms';
import { type Conjunction, flatten } from '../../../logic/terms/flatten';
import type { Term } from '../../../logic/terms/term';
import type { Pattern } from './patterns';
import type { Question } from './question';
import type { Tractability } from './result';

/** `low <= high`. */
interface Inequality {
  low: Term;
  high: Term;
}

/** It stops splitting once there are too many to classify. */
function alternativesOf({ tests }: Pattern): Conjunction[] {
  return flatten(
    { variables: [], parts: tests },
    {
      choose: ({ parts }, { finished, waiting }) =>
        finished + waiting < LIMITS.partlyKnown.alternatives ? parts.find(({ op }) => op.kind === 'or') : undefined,
    },
  );
}

const isPlainValue = (term: Term): boolean => term.op.kind === 'property' || valueOf(term) !== undefined;

/** Undefined if the theorem does not cover the test. */
function inequalitiesIn({ op, args }: Term): Inequality[] | undefined {
  const unsigned = op.kind === 'not' ? args[0].op : op;
  if (unsigned.kind === 'hasType') return [];
  if (!args.every(isPlainValue)) return undefined;
  const rising = { low: args[0], high: args[1] };
  const falling = { low: args[1], high: args[0] };
  if (op.kind === 'equal') return [rising, falling];
  if (op.kind === 'compare' && op.operator === '<=') return [rising];
  if (op.kind === 'compare' && op.operator === '!<') return [falling];
  return undefined;
}

/** The values on a cycle are equal, so one of them stands for all. */
function withoutCycles(order: Inequality[]): Inequality[] {
  const above = (start: Term): Set<Term> => {
    const found = new Set([start]);
    for (const each of found) {
      for (const { low, high } of order) if (low === each) found.add(high);
    }
    return found;
  };
  const values = order.flatMap(({ low, high }) => [low, high]);
  const leader = (term: Term): Term => values.find((each) => above(each).has(term) && above(term).has(each)) ?? term;
  return order
    .map(({ low, high }) => ({ low: leader(low), high: leader(high) }))
    .filter(({ low, high }) => low !== high);
}

/** Undefined if the theorem does not cover one of the tests. */
function orderIn({ parts }: Conjunction): Inequality[] | undefined {
  const lists = parts.map(inequalitiesIn);
  return lists.every((list) => list !== undefined) ? withoutCycles(lists.flat()) : undefined;
}

export function tractabilityOf({ branches }: Question): Tractability {
  const orders = branches.flatMap(alternativesOf).map(orderIn);
  if (orders.length > LIMITS.partlyKnown.alternatives || !orders.every((order) => order !== undefined)) {
    return { class: 'not-covered', because: 'it has a test other than <=, >= or = between plain values' };
  }
  if (orders.every(({ length }) => length === 0)) return { class: 'tractable', because: 'it orders no values' };
  const allShare = (side: keyof Inequality): boolean =>
    orders.every((order) => order.every((each) => each[side] === order[0][side]));
  if (allShare('low')) return { class: 'tractable', because: 'each part says that one value is the least' };
  if (allShare('high')) return { class: 'tractable', because: 'each part says that one value is the greatest' };
  return { class: 'hard', because: 'its parts do not all name one least value, or all one greatest' };
}
