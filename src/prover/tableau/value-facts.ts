// What follows from facts about values. It knows equality and types.
import { LIMITS } from '../../base/limits';
import { isNumber } from '../../language/values/value';
import { equal, hasType, isField, isNull, literal, valueOf } from '../../logic/terms/atoms';
import { not } from '../../logic/terms/boolean';
import { rebuild, replace } from '../../logic/terms/rewrite';
import { FALSE, subterms, type Term } from '../../logic/terms/term';

/** A fact is an atom or its negation. */
export const atomOf = (fact: Term): Term => (fact.op.kind === 'not' ? fact.args[0] : fact);

export const withSignOf = (fact: Term, atom: Term): Term => (fact.op.kind === 'not' ? not(atom) : atom);

function mentions(term: Term, part: Term): boolean {
  if (term.size > LIMITS.tableau.walkedSize) return subterms([term]).includes(part);
  return term === part || (term.size > part.size && term.args.some((arg) => mentions(arg, part)));
}

export const replaced = (term: Term, old: Term, by: Term): Term =>
  replace(term, (part) => (part === old ? by : undefined));

/** The same equation, or its negation, with the sides exchanged. */
function mirrored(fact: Term): Term {
  const atom = atomOf(fact);
  return withSignOf(fact, rebuild(atom, atom.args.toReversed()));
}

/** What one fact implies by itself. */
export function impliedBy(fact: Term): Term[] {
  const { op, args } = fact;
  switch (op.kind) {
    case 'not':
      return args[0].op.kind === 'equal' || args[0].op.kind === 'same' ? [mirrored(fact)] : [];
    case 'equal':
      return [mirrored(fact)];
    case 'same':
      return [mirrored(fact), equal(args[0], args[1])];
    case 'compare':
      return args.map((arg) => not(isNull(arg)));
    case 'hasType':
      return op.items ? [hasType(args[0], op.type)] : [];
    default:
      // To conclude nothing is always sound.
      return [];
  }
}

interface Equation {
  from: Term;
  to: Term;
  /** Otherwise the two may differ as 1 and 1.0 do. */
  isExact: boolean;
}

function equationIn({ op, args }: Term): Equation | undefined {
  if (op.kind === 'hasType' && op.type === 'NULL') return { from: args[0], to: literal(null), isExact: true };
  if (op.kind !== 'equal' && op.kind !== 'same') return undefined;
  if (args[0].op.kind === 'literal') return undefined;
  const value = valueOf(args[1]);
  const hasOneForm = value !== undefined && !isNumber(value) && typeof value !== 'object';
  return { from: args[0], to: args[1], isExact: op.kind === 'same' || hasOneForm };
}

/** Whether the atom is true of 1 exactly when it is true of 1.0. */
function ignoresForm({ op }: Term): boolean {
  if (op.kind === 'hasType') return op.type !== 'INTEGER' && op.type !== 'FLOAT' && !op.items;
  return op.kind === 'equal' || op.kind === 'compare';
}

/** A literal, or a field of a list of them. */
const isFromText = (term: Term): boolean => term.op.kind === 'literal' || isField(term);

/** Only a literal or a field of them goes into the arguments of functions, since other terms could go in for ever. */
function rewritten(fact: Term, { from, to, isExact }: Equation): Term | undefined {
  const atom = atomOf(fact);
  if (isExact && isFromText(to)) return mentions(atom, from) ? replaced(fact, from, to) : undefined;
  if (!atom.args.includes(from)) return undefined;
  if (!isExact && !ignoresForm(atom)) return undefined;
  const args = atom.args.map((arg) => (arg === from ? to : arg));
  return withSignOf(fact, rebuild(atom, args));
}

/** Whether `consequenceOf` can make anything of other facts with this one. */
export const isTelling = (fact: Term): boolean => fact.op.kind === 'hasType' || equationIn(fact) !== undefined;

/** What `fact` makes of `other`, if anything. */
export function consequenceOf(fact: Term, other: Term): Term | undefined {
  if (fact.op.kind === 'hasType' && other.op.kind === 'hasType' && fact.args[0] === other.args[0]) {
    return fact.op.type === other.op.type ? undefined : FALSE;
  }
  const equation = equationIn(fact);
  return equation && rewritten(other, equation);
}
