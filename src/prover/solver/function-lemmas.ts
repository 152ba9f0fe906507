// Z3 knows nothing of Cypher's functions. These lemmas tell it what holds of each call that a problem makes.
import { LIMITS } from '../../base/limits';
import { OPERATOR_FUNCTIONS, type PureFunction } from '../../language/values/functions';
import type { TypeName, Value } from '../../language/values/value';
import {
  apply,
  chosen,
  compare,
  hasType,
  isNull,
  literal,
  newChoice,
  same,
  tryEvaluate,
  valueOf,
} from '../../logic/terms/atoms';
import { allOf, and, anyOf, iff, implies, not, or } from '../../logic/terms/boolean';
import { copyVariables, forall, substitute } from '../../logic/terms/rewrite';
import { FALSE, subterms, type Term, TRUE } from '../../logic/terms/term';
import { make } from '../../logic/terms/term-table';
import { OPERATOR_MACROS } from './prelude';

const TIMES = OPERATOR_FUNCTIONS.get('*') as PureFunction;

/** Built as it stands, since simplifying would use the very facts that are being stated. */
const rawTest = (term: Term, type: TypeName): Term => make({ kind: 'hasType', type, items: undefined }, 'bool', [term]);

const IDEMPOTENT = new Set(['toLower', 'toUpper', 'trim', 'ltrim', 'rtrim']);

function whenNull(fn: PureFunction, hasNullArgument: Term, givesNull: Term): Term {
  if (fn.nulls === 'strict') return iff(hasNullArgument, givesNull);
  if (fn.nulls === 'partial') return implies(hasNullArgument, givesNull);
  return TRUE;
}

/** When the result is null, which types it has, and what else is known of the function. */
function signature(fn: PureFunction, call: Term): Term {
  const [first] = call.args;
  const hasNullArgument = anyOf(call.args.map(isNull));
  const givesNull = rawTest(call, 'NULL');
  const facts = [whenNull(fn, hasNullArgument, givesNull)];
  if (fn.returns) {
    const mayGiveNull = fn.nulls !== 'any' || fn.name === 'IN';
    facts.push(or(mayGiveNull ? givesNull : FALSE, ...fn.returns.map((type) => rawTest(call, type))));
  }
  if (fn.keeps) facts.push(implies(hasType(first, fn.keeps), same(call, first)));
  if (fn.minimum !== undefined) facts.push(or(givesNull, compare('<=', literal(fn.minimum), call)));
  const makesFloat = fn.name.startsWith('toFloat');
  if (makesFloat || fn.name.startsWith('toInteger')) {
    facts.push(implies(or(hasType(first, 'INTEGER'), hasType(first, 'FLOAT')), not(givesNull)));
  }
  // An integer times the float 1.0 is rounded in the same way.
  if (makesFloat) facts.push(implies(hasType(first, 'INTEGER'), same(call, apply(TIMES, [first, literal(1)]))));
  if (IDEMPOTENT.has(fn.name) && call.args.length === 1) facts.push(same(make(call.op, 'value', [call]), call));
  return allOf(facts);
}

/** The functions that give back the left and the right operand of a concatenation, by that operand's type. */
const OPERANDS = {
  STRING: [newChoice('value', 'prefix'), newChoice('value', 'suffix')],
  INTEGER: [newChoice('value', 'integerPrefix'), newChoice('value', 'integerSuffix')],
};
/** The function that undoes toString() on integers. */
const PARSED = newChoice('value', 'parsed');

/** Given one string operand, a concatenation determines the other, among strings and among integers. */
function injectivity(fn: PureFunction, call: Term): Term {
  const { args } = call;
  if (fn.name === 'toString') return implies(hasType(args[0], 'INTEGER'), same(chosen(PARSED, [call]), args[0]));
  if (fn.name !== '+' && fn.name !== '||') return TRUE;
  const recovers = (side: number, type: 'STRING' | 'INTEGER'): Term => {
    const own = args[side];
    const other = args[1 - side];
    const applies = and(hasType(other, 'STRING'), hasType(own, type));
    return implies(applies, same(chosen(OPERANDS[type][side], [other, call]), own));
  };
  return allOf([0, 1].flatMap((side) => [recovers(side, 'STRING'), recovers(side, 'INTEGER')]));
}

/** What holds of the call whatever its variables stand for. */
function laws(fn: PureFunction, call: Term): Term {
  const variables = copyVariables(call.free);
  const args = call.args.map((arg) => substitute(arg, call.free, variables));
  const open = make(call.op, 'value', args);
  const facts = and(OPERATOR_MACROS.has(fn.name) ? TRUE : signature(fn, open), injectivity(fn, open));
  return forall(variables, facts);
}

/** The call's results when its one open argument is a value that the problem names. */
function table(fn: PureFunction, call: Term, known: Value[]): Term[] {
  const fixed = call.args.map(valueOf);
  if (fixed.filter((value) => value === undefined).length !== 1) return [];
  return known.flatMap((candidate) => {
    const values = fixed.map((value) => (value === undefined ? candidate : value));
    const isInterpreted = OPERATOR_MACROS.has(fn.name) && !values.some((value) => typeof value === 'string');
    if (isInterpreted) return [];
    const result = tryEvaluate(fn, values);
    if (result === undefined) return [];
    return [same(make(call.op, 'value', values.map(literal)), literal(result))];
  });
}

export function functionLemmas(formulas: Term[]): Term[] {
  const terms = subterms(formulas);
  const known = terms
    .map(valueOf)
    .filter((value) => value !== undefined && value !== null)
    .slice(0, LIMITS.solver.tabulatedCalls);
  const lemmas = terms.flatMap((call) => {
    if (call.op.kind !== 'apply') return [];
    const { fn } = call.op;
    return [laws(fn, call), ...table(fn, call, known)];
  });
  return [...new Set(lemmas)].filter((lemma) => lemma !== TRUE);
}
