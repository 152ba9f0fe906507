// Whether a query's comparisons are in the class for which theorem 6.3.1 of Lemos (2019) gives polynomial time:
// in every part of the union one value is at most all the others, or in every part one is at least all the others.
import { LIMITS } from '../../../base/limits';
import { valueOf } from '../../../logic/terms/atoms';
import { conjuncts, type Term } from '../../../logic/terms/term';
import type { Question } from './question';
import type { Tractability } from './result';

function alternativesOf([test, ...rest]: readonly Term[]): Term[][] {
  if (!test) return [[]];
  if (test.op.kind === 'and') return alternativesOf([...test.args, ...rest]);
  const later = alternativesOf(rest);
  const own = test.op.kind === 'or' ? test.args.flatMap((arg) => alternativesOf(conjuncts(arg))) : [[test]];
  return own
    .flatMap((first) => later.map((others) => [...first, ...others]))
    .slice(0, LIMITS.partlyKnown.alternatives + 1);
}

/** Each `a <= b` as [a, b], without cycles, since their values are equal. Undefined if the theorem does not cover a test. */
function orderIn(tests: Term[]): [Term, Term][] | undefined {
  const pairs: [Term, Term][] = [];
  for (const { op, args } of tests) {
    if ((op.kind === 'not' ? args[0].op : op).kind === 'hasType') continue;
    const [a, b] = op.kind === 'compare' && op.operator === '!<' ? args.toReversed() : args;
    const isWeak = op.kind === 'equal' || (op.kind === 'compare' && /^(<=|!<)$/.test(op.operator));
    if (!isWeak || !args.every((arg) => arg.op.kind === 'property' || valueOf(arg) !== undefined)) return undefined;
    pairs.push([a, b], ...(op.kind === 'equal' ? [[b, a] as [Term, Term]] : []));
  }
  const above = (start: Term): Set<Term> => {
    const found = new Set([start]);
    for (const each of found) for (const [a, b] of pairs) if (a === each) found.add(b);
    return found;
  };
  const leader = (term: Term): Term =>
    pairs.flat().find((each) => above(each).has(term) && above(term).has(each)) ?? term;
  return pairs.map(([a, b]): [Term, Term] => [leader(a), leader(b)]).filter(([a, b]) => a !== b);
}

export function tractabilityOf({ branches }: Question): Tractability {
  const alternatives = branches.flatMap(({ tests }) => alternativesOf(tests));
  const orders = alternatives.map(orderIn);
  if (alternatives.length > LIMITS.partlyKnown.alternatives || !orders.every((order) => order !== undefined)) {
    return { class: 'not-covered', because: 'it has a test other than <=, >= or = between plain values' };
  }
  const shares = (side: 0 | 1): boolean =>
    orders.every((order) => order.every((pair) => pair[side] === order[0][side]));
  if (orders.every(({ length }) => length === 0)) return { class: 'tractable', because: 'it orders no values' };
  if (shares(0) || shares(1)) {
    return { class: 'tractable', because: `each part says that one value is the ${shares(0) ? 'least' : 'greatest'}` };
  }
  return { class: 'hard', because: 'its parts do not all name one least value, or all one greatest' };
}
