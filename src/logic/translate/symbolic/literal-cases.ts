// Works out a function of the items of a list of literals, so that the prover needs no model of the function.
import { LIMITS } from '../../../base/limits';
import type { PureFunction } from '../../../language/values/functions';
import { apply, isField } from '../../terms/atoms';
import { ite } from '../../terms/boolean';
import type { Term } from '../../terms/term';
import { appliedToFields } from './tables';

const MOST_CASES = LIMITS.translation.listItems ** 2;

/** How many literals or fields the term chooses among, by positions alone. Infinity if it can be anything else. */
function casesIn(term: Term): number {
  const { op, args, size } = term;
  if (op.kind === 'literal' || isField(term)) return 1;
  const isByPosition =
    op.kind === 'ite' && size < MOST_CASES * 10 && args[0].free.every(({ sort }) => sort === 'position');
  return isByPosition && args[0].free.length > 0 ? casesIn(args[1]) + casesIn(args[2]) : Infinity;
}

export function applyToLiterals(fn: PureFunction, args: Term[]): Term {
  const condition = args.find(({ op }) => op.kind === 'ite')?.args[0];
  if (!condition || args.reduce((product, arg) => product * casesIn(arg), 1) > MOST_CASES) {
    return appliedToFields(fn, args) ?? apply(fn, args);
  }
  const inBranch = (branch: 1 | 2): Term =>
    applyToLiterals(
      fn,
      args.map((arg) => (arg.op.kind === 'ite' && arg.args[0] === condition ? arg.args[branch] : arg)),
    );
  return ite(condition, inBranch(1), inBranch(2));
}
