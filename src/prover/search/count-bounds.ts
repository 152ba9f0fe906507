// The numbers with which formulas compare counts. They tell how large a database must be to matter.
import { LIMITS } from '../../base/limits';
import { valueOf } from '../../logic/terms/atoms';
import type { ElementSort, Term } from '../../logic/terms/term';

function counts({ op, args, size }: Term, sort: ElementSort): boolean {
  if (op.kind === 'count') return op.variables.some((variable) => variable.sort === sort);
  const isCompound = op.kind === 'sum' || op.kind === 'ite';
  return isCompound && size < LIMITS.search.countSize && args.some((arg) => counts(arg, sort));
}

/** Whether the term compares a count of this sort with something. */
export const isBoundOn = ({ op, args }: Term, sort: ElementSort): boolean =>
  (op.kind === 'compare' || op.kind === 'equal') && args.some((arg) => counts(arg, sort));

/** The integers that these comparisons name. */
export function integersIn(comparisons: Term[]): number[] {
  const values = comparisons.flatMap(({ args }) => args.map(valueOf));
  return values.filter((value) => typeof value === 'bigint').map(Number);
}

/** The largest number that a count is compared with. */
export function largestBound(terms: Term[], sort: ElementSort, below = Infinity): number {
  const bounds = integersIn(terms.filter((term) => isBoundOn(term, sort)));
  return Math.max(0, ...bounds.filter((bound) => bound < below));
}
