// Values for unknowns without a solver: what a formula is under them, and guesses at values that satisfy it.
import { LIMITS } from '../../../base/limits';
import { ifConclusive } from '../../../language/values/conclusive';
import { checkedInteger, isNumber, isScalar, toStored, type Value } from '../../../language/values/value';
import { literal } from '../../../logic/terms/atoms';
import { replace } from '../../../logic/terms/rewrite';
import { FALSE, subterms, type Term, TRUE } from '../../../logic/terms/term';
import type { Assignment } from './filling';

export const unknownsIn = (...terms: Term[]): Term[] => subterms(terms).filter(({ op }) => op.kind === 'constant');

export const emptyValue = ({ sort }: Term): Term => (sort === 'bool' ? FALSE : literal(null));

export const valueUnder = (term: Term, assignment?: Assignment): Term =>
  replace(term, (each) => (each.op.kind === 'constant' ? (assignment?.get(each) ?? emptyValue(each)) : undefined));

export const withUnknown = (formula: Term, unknown: Term, value: Term): Term =>
  replace(formula, (each) => (each === unknown ? value : undefined));

/** Changes the assignment, to the first value that `wishes` offers for each unknown and the formula allows. */
export function preferring(
  assignment: Assignment,
  formula: Term,
  wishes: (unknown: Term, value: Term) => Term[],
): Assignment {
  if (assignment.size > LIMITS.partlyKnown.guesses) return assignment;
  for (const [unknown, value] of assignment) {
    const fits = (wished: Term): boolean => {
      if (wished === value) return true;
      assignment.set(unknown, wished);
      return valueUnder(formula, assignment) === TRUE;
    };
    assignment.set(unknown, wishes(unknown, value).find(fits) ?? value);
  }
  return assignment;
}

export const isStorable = (value: Value): boolean =>
  ifConclusive(() => (typeof value === 'bigint' ? checkedInteger(value) : toStored(value))) !== undefined;

/** The values that the formula names, the numbers next to them, and one of each type. */
function obviousValues(formula: Term): Term[] {
  const named = subterms([formula]).flatMap(({ op }): Value[] => (op.kind === 'literal' ? [op.value] : []));
  const near = named
    .filter(isNumber)
    .flatMap((value): Value[] => (typeof value === 'bigint' ? [value - 1n, value + 1n] : [value - 1, value + 1]));
  const values = [null, ...named.filter(isScalar), ...near, 'x', 0n, 0.5, true];
  return [...new Set(values.filter(isStorable).map(literal))];
}

/** Undefined if no obvious values satisfy the formula. */
export function guessAssignment(formula: Term): Assignment | undefined {
  if (valueUnder(formula) === TRUE) return new Map();
  const values = obviousValues(formula);
  const assignment: Assignment = new Map();
  let guessesLeft = unknownsIn(formula).length > LIMITS.partlyKnown.guessedUnknowns ? 0 : LIMITS.partlyKnown.guesses;
  const settles = (rest: Term): boolean => {
    const [unknown] = unknownsIn(rest);
    if (!unknown) return rest === TRUE;
    for (const value of unknown.sort === 'bool' ? [FALSE, TRUE] : values) {
      if (guessesLeft === 0) return false;
      guessesLeft--;
      assignment.set(unknown, value);
      if (settles(withUnknown(rest, unknown, value))) return true;
    }
    return false;
  };
  return settles(formula) ? assignment : undefined;
}
