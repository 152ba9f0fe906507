// Cypher's three truth values, as two formulas: one for when it is true, and one for when it is false.
import { literal } from '../../terms/atoms';
import { allOf, and, anyOf, ite, not, or } from '../../terms/boolean';
import { FALSE, type Term } from '../../terms/term';

/** Neither holds when it is null. */
export interface Truth {
  kind: 'truth';
  yes: Term;
  no: Term;
}

export const NULL_TRUTH: Truth = { kind: 'truth', yes: FALSE, no: FALSE };

export const twoValued = (yes: Term): Truth => ({ kind: 'truth', yes, no: not(yes) });

/** Null when `isMissing`, and otherwise whether `holds`. */
export const unlessNull = (isMissing: Term, holds: Term): Truth => ({
  kind: 'truth',
  yes: and(not(isMissing), holds),
  no: and(not(isMissing), not(holds)),
});

export const negated = ({ yes, no }: Truth): Truth => ({ kind: 'truth', yes: no, no: yes });

export const allTrue = (parts: Truth[]): Truth => ({
  kind: 'truth',
  yes: allOf(parts.map(({ yes }) => yes)),
  no: anyOf(parts.map(({ no }) => no)),
});

export const anyTrue = (parts: Truth[]): Truth => negated(allTrue(parts.map(negated)));

export const exclusiveOr = (a: Truth, b: Truth): Truth => ({
  kind: 'truth',
  yes: or(and(a.yes, b.no), and(a.no, b.yes)),
  no: or(and(a.yes, b.yes), and(a.no, b.no)),
});

export const truthIf = (condition: Term, then: Truth, otherwise: Truth): Truth => ({
  kind: 'truth',
  yes: ite(condition, then.yes, otherwise.yes),
  no: ite(condition, then.no, otherwise.no),
});

/** As a value: true, false or null. */
export function truthTerm({ yes, no }: Truth): Term {
  const whenTrue = literal(true);
  const otherwise = no === not(yes) ? literal(false) : ite(no, literal(false), literal(null));
  return ite(yes, whenTrue, otherwise);
}
