// Simplifying constructors for the Boolean connectives. Negation is pushed down to atoms and quantifiers.
import { spend } from '../../base/work';
import { FALSE, type Term, TRUE } from './term';
import { make } from './term-table';

export const truth = (value: boolean): Term => (value ? TRUE : FALSE);

/** One object for each, which the terms share. */
const OPS = { not: { kind: 'not' }, and: { kind: 'and' }, or: { kind: 'or' }, ite: { kind: 'ite' } } as const;

export function not(term: Term): Term {
  if (term === TRUE || term === FALSE) return truth(term === FALSE);
  if (term.op.kind === 'not') return term.args[0];
  if (!term.negation) {
    const { kind } = term.op;
    const isJunction = kind === 'and' || kind === 'or';
    term.negation = isJunction
      ? make(kind === 'and' ? OPS.or : OPS.and, 'bool', term.args.map(not))
      : make(OPS.not, 'bool', [term]);
    term.negation.negation = term;
  }
  return term.negation;
}

function junction(kind: 'and' | 'or', terms: readonly Term[]): Term {
  const [neutral, absorbing, dual] = kind === 'and' ? ([TRUE, FALSE, 'or'] as const) : ([FALSE, TRUE, 'and'] as const);
  const members = new Set<Term>();
  for (const term of terms) {
    if (term === absorbing) return absorbing;
    if (term.op.kind === kind) for (const arg of term.args) members.add(arg);
    else if (term !== neutral) members.add(term);
  }
  const list = [...members];
  spend(1 + (list.length >> 2));
  if (list.length <= 1) return list[0] ?? neutral;
  /** Whether `term` is the neutral value, given the other members. */
  const isSettled = (term: Term): boolean =>
    members.has(term) || (term.op.kind === kind && term.args.every((arg) => members.has(arg)));
  for (const [index, member] of list.entries()) {
    if (isSettled(not(member))) return absorbing;
    if (member.op.kind !== dual) continue;
    // One member changes at a time, so that two are never dropped on each other's account.
    if (member.args.some(isSettled)) return junction(kind, list.toSpliced(index, 1));
    const open = member.args.filter((arg) => !isSettled(not(arg)));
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

export function ite(condition: Term, then: Term, otherwise: Term): Term {
  if (condition === TRUE || then === otherwise) return then;
  if (condition === FALSE) return otherwise;
  if (then === TRUE) return or(condition, otherwise);
  if (otherwise === TRUE) return implies(condition, then);
  if (then.sort === 'bool') return or(and(condition, then), and(not(condition), otherwise));
  if (then.op.kind === 'ite' && then.args[0] === condition) return ite(condition, then.args[1], otherwise);
  if (otherwise.op.kind === 'ite' && otherwise.args[0] === condition) return ite(condition, then, otherwise.args[2]);
  return make(OPS.ite, then.sort, [condition, then, otherwise]);
}
