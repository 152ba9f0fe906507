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

function signature(fn: PureFunction, call: Term): Term {
  const anyNull = anyOf(call.args.map(isNull));
  const isMissing = rawTest(call, 'NULL');
  return and(
    fn.nulls === 'strict' ? iff(anyNull, isMissing) : fn.nulls === 'partial' ? implies(anyNull, isMissing) : TRUE,
    fn.returns
      ? or(fn.nulls === 'any' && fn.name !== 'IN' ? FALSE : isMissing, ...fn.returns.map((type) => rawTest(call, type)))
      : TRUE,
    fn.keeps ? implies(hasType(call.args[0], fn.keeps), same(call, call.args[0])) : TRUE,
    fn.minimum === undefined ? TRUE : or(isMissing, compare('<=', literal(fn.minimum), call)),
    /^to(Integer|Float)/.test(fn.name)
      ? implies(or(hasType(call.args[0], 'INTEGER'), hasType(call.args[0], 'FLOAT')), not(isMissing))
      : TRUE,
    fn.name.startsWith('toFloat')
      ? implies(hasType(call.args[0], 'INTEGER'), same(call, apply(TIMES, [call.args[0], literal(1)])))
      : TRUE,
    /^(toLower|toUpper|trim|ltrim|rtrim)$/.test(fn.name) && call.args.length === 1
      ? same(make(call.op, 'value', [call]), call)
      : TRUE,
  );
}

const INVERSES = {
  STRING: [newChoice('value', 'prefix'), newChoice('value', 'suffix')],
  INTEGER: [newChoice('value', 'integerPrefix'), newChoice('value', 'integerSuffix'), newChoice('value', 'parsed')],
};

/** Given one string operand, a concatenation determines the other, among strings and among integers. */
function injectivity(fn: PureFunction, call: Term): Term {
  const { args } = call;
  if (fn.name === 'toString') {
    return implies(hasType(args[0], 'INTEGER'), same(chosen(INVERSES.INTEGER[2], [call]), args[0]));
  }
  if (fn.name !== '+' && fn.name !== '||') return TRUE;
  const recovers = (side: number, type: 'STRING' | 'INTEGER'): Term =>
    implies(
      and(hasType(args[1 - side], 'STRING'), hasType(args[side], type)),
      same(chosen(INVERSES[type][side], [args[1 - side], call]), args[side]),
    );
  return allOf([0, 1].flatMap((side) => [recovers(side, 'STRING'), recovers(side, 'INTEGER')]));
}

/** The call's results when its one open argument is a value that the problem names. */
function table(fn: PureFunction, call: Term, known: Value[]): Term[] {
  const fixed = call.args.map(valueOf);
  if (fixed.filter((value) => value === undefined).length !== 1) return [];
  return known.flatMap((candidate) => {
    const values = fixed.map((value) => (value === undefined ? candidate : value));
    const isInterpreted = OPERATOR_MACROS.has(fn.name) && !values.some((value) => typeof value === 'string');
    const result = isInterpreted ? undefined : tryEvaluate(fn, values);
    return result === undefined ? [] : [same(make(call.op, 'value', values.map(literal)), literal(result))];
  });
}

export function functionLemmas(formulas: Term[]): Term[] {
  const terms = subterms(formulas);
  const known = terms
    .flatMap(({ op }) => (op.kind === 'literal' && op.value !== null ? [op.value] : []))
    .slice(0, LIMITS.solver.tabulatedCalls);
  const lemmas = terms.flatMap((call) => {
    if (call.op.kind !== 'apply') return [];
    const { fn } = call.op;
    const variables = copyVariables(call.free);
    const open = make(
      call.op,
      'value',
      call.args.map((arg) => substitute(arg, call.free, variables)),
    );
    const facts = and(OPERATOR_MACROS.has(fn.name) ? TRUE : signature(fn, open), injectivity(fn, open));
    return [forall(variables, facts), ...table(fn, call, known)];
  });
  return [...new Set(lemmas)].filter((lemma) => lemma !== TRUE);
}
