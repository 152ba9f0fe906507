// Simplifying constructors for the Boolean connectives. Negation is pushed down to atoms and quantifiers.
// Each result has the truth table of the connective that was asked for.
import { spend } from '../../base/work';
import { FALSE, type Term, TRUE } from './term';
import { make } from './term-table';

export const truth = (value: boolean): Term => (value ? TRUE : FALSE);

/** One object for each, which the terms share. */
const OPS = { not: { kind: 'not' }, and: { kind: 'and' }, or: { kind: 'or' }, ite: { kind: 'ite' } } as const;

type Junction = 'and' | 'or';

export function not(term: Term): Term {
  if (term === TRUE) return FALSE;
  if (term === FALSE) return TRUE;
  if (term.op.kind === 'not') return term.args[0];
  if (term.negation) return term.negation;
  let negation: Term;
  if (term.op.kind === 'and') negation = make(OPS.or, 'bool', term.args.map(not));
  else if (term.op.kind === 'or') negation = make(OPS.and, 'bool', term.args.map(not));
  else negation = make(OPS.not, 'bool', [term]);
  term.negation = negation;
  negation.negation = term;
  return negation;
}

/** The comments speak of an `and`. An `or` is its mirror image. */
function junction(kind: Junction, terms: readonly Term[]): Term {
  const neutral = kind === 'and' ? TRUE : FALSE;
  const absorbing = kind === 'and' ? FALSE : TRUE;
  const dual = kind === 'and' ? 'or' : 'and';
  const members = new Set<Term>();
  for (const term of terms) {
    if (term === absorbing) return absorbing;
    if (term.op.kind === kind) {
      for (const arg of term.args) members.add(arg);
    } else if (term !== neutral) {
      members.add(term);
    }
  }
  const list = [...members];
  spend(1 + (list.length >> 2));
  if (list.length <= 1) return list[0] ?? neutral;

  /** Whether `term` is true, given the members. */
  const isGiven = (term: Term): boolean =>
    members.has(term) || (term.op.kind === kind && term.args.every((arg) => members.has(arg)));
  // One member changes at a time, so that two are never dropped on each other's account.
  for (let index = 0; index < list.length; index++) {
    const member = list[index];
    // `a and not a` is false.
    if (isGiven(not(member))) return absorbing;
    if (member.op.kind !== dual) continue;
    // `a and (a or b)` is `a`.
    if (member.args.some(isGiven)) return junction(kind, list.toSpliced(index, 1));
    // `a and (not a or b)` is `a and b`.
    const open = member.args.filter((arg) => !isGiven(not(arg)));
    if (open.length < member.args.length) return junction(kind, list.with(index, junction(dual, open)));
  }
  return make(OPS[kind], 'bool', list);
}

export const allOf = (terms: readonly Term[]): Term => junction('and', terms);
export const anyOf = (terms: readonly Term[]): Term => junction('or', terms);
export const and = (...terms: Term[]): Term => allOf(terms);
export const or = (...terms: Term[]): Term => anyOf(terms);
export const implies = (premise: Term, conclusion: Term): Term => or(not(premise), conclusion);
export const iff = (a: Term, b: Term): Term => ite(a, b, not(b));

/** If-then-else. Between formulas it is spelt out with `and` and `or`. */
export function ite(condition: Term, then: Term, otherwise: Term): Term {
  if (condition === TRUE || then === otherwise) return then;
  if (condition === FALSE) return otherwise;
  if (then === TRUE) return or(condition, otherwise);
  if (otherwise === TRUE) return implies(condition, then);
  if (then.sort === 'bool') return or(and(condition, then), and(not(condition), otherwise));
  // Inside a branch, a second test of the same condition is settled.
  if (then.op.kind === 'ite' && then.args[0] === condition) return ite(condition, then.args[1], otherwise);
  if (otherwise.op.kind === 'ite' && otherwise.args[0] === condition) return ite(condition, then, otherwise.args[2]);
  return make(OPS.ite, then.sort, [condition, then, otherwise]);
}
