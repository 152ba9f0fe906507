// Cypher's three-valued tests on symbolic values: comparisons, and tests of a type.
import type { Comparison, Expression } from '../../../language/cypher/ast';
import type { CypherType } from '../../../language/values/types';
import { isScalar, SCALAR_TYPES, type ScalarType } from '../../../language/values/value';
import { compare, equal, hasType, isNull, same, valueOf } from '../../terms/atoms';
import { and, anyOf, not, or } from '../../terms/boolean';
import { FALSE, type Term, TRUE } from '../../terms/term';
import { truthOverCases } from './cases';
import { isMissing } from './coercions';
import { contentOf, type Members, someMember, type Symbolic } from './symbolic';
import { allTrue, negated, type Truth, truthIf, twoValued, unlessNull } from './truth';
import { copyOf } from './variables';

/** Supplies terms for values, and arbitrary answers for tests that have no model. */
export interface Fallback {
  term(value: Symbolic): Term;
  test(what: string): Term;
  dynamicLabel(expression: Expression): Term;
  within(members: Members): Fallback;
}

export function arbitraryTruth(fallback: Fallback, what: string): Truth {
  return unlessNull(fallback.test(what), fallback.test(what));
}

/** As any() over the members. */
export const ofAny = (members: Members, { yes, no }: Truth): Truth => ({
  kind: 'truth',
  yes: someMember(members, yes),
  no: not(someMember(members, not(no))),
});

/** Of the one member, and null if there is none. */
export const ofOnly = (only: Members, { yes, no }: Truth): Truth => ({
  kind: 'truth',
  yes: someMember(only, yes),
  no: someMember(only, no),
});

export const namesScalarType = (name: string): name is ScalarType => SCALAR_TYPES.some((type) => type === name);

const hasScalarType = (term: Term): Term => anyOf(SCALAR_TYPES.map((type) => hasType(term, type)));
const isScalarLiteral = (term: Term): boolean => isScalar(valueOf(term) ?? null);
const isEmptyList = (value: Symbolic): boolean => value.kind === 'list' && value.items.length === 0;

/** `exact` is right for flat values, and whenever one side is a scalar. */
function comparedAsTerms(a: Symbolic, b: Symbolic, fallback: Fallback, exact: (a: Term, b: Term) => Truth): Truth {
  const left = fallback.term(a);
  const right = fallback.term(b);
  const result = exact(left, right);
  if (contentOf(a) === 'flat' && contentOf(b) === 'flat') return result;
  const isPlain = or(isNull(left), isNull(right), hasScalarType(left), hasScalarType(right));
  return truthIf(isPlain, result, arbitraryTruth(fallback, 'comparing lists or maps'));
}

function equalTerms(left: Term, right: Term, eitherMissing: Term): Truth {
  // A value that equals a scalar literal is not null, which keeps the common case small.
  const bothPresent = isScalarLiteral(left) || isScalarLiteral(right) ? TRUE : not(eitherMissing);
  return {
    kind: 'truth',
    yes: and(bothPresent, equal(left, right)),
    no: and(not(eitherMissing), not(equal(left, right))),
  };
}

function equalLeaves(a: Symbolic, b: Symbolic, fallback: Fallback): Truth {
  if (a.kind === 'only') {
    const members = copyOf(a);
    return ofOnly(members, equality(members.item, b, fallback.within(members)));
  }
  if (b.kind === 'only') return equalLeaves(b, a, fallback);
  const eitherMissing = or(isMissing(a), isMissing(b));
  if (a.kind === 'collection' && isEmptyList(b)) return twoValued(not(someMember(a, TRUE)));
  if (b.kind === 'collection' && isEmptyList(a)) return twoValued(not(someMember(b, TRUE)));
  if (a.kind === 'entity' && b.kind === 'entity') {
    return unlessNull(eitherMissing, a.term.sort === b.term.sort ? same(a.term, b.term) : FALSE);
  }
  if (a.kind === 'list' && b.kind === 'list') {
    if (a.items.length !== b.items.length) return twoValued(FALSE);
    return allTrue(a.items.map((item, index) => equality(item, b.items[index], fallback)));
  }
  return comparedAsTerms(a, b, fallback, (left, right) => equalTerms(left, right, eitherMissing));
}

export function equality(a: Symbolic, b: Symbolic, fallback: Fallback): Truth {
  return truthOverCases(a, (left) => truthOverCases(b, (right) => equalLeaves(left, right, fallback)));
}

function ordering(operator: '<' | '<=', lower: Symbolic, upper: Symbolic, fallback: Fallback): Truth {
  return comparedAsTerms(lower, upper, fallback, (left, right) => ({
    kind: 'truth',
    yes: compare(operator, left, right),
    no: compare(`!${operator}`, left, right),
  }));
}

export function comparison(operator: Comparison, a: Symbolic, b: Symbolic, fallback: Fallback): Truth {
  switch (operator) {
    case '=':
      return equality(a, b, fallback);
    case '<>':
      return negated(equality(a, b, fallback));
    case '<':
    case '<=':
      return ordering(operator, a, b, fallback);
    case '>':
      return ordering('<', b, a, fallback);
    case '>=':
      return ordering('<=', b, a, fallback);
  }
}

const allowsEverything = ({ nullable, options }: CypherType): boolean =>
  nullable && options.some(({ name }) => name === 'ANY');

/** The logic can only say that all items have one scalar type. Of any other list type, the rest is left open. */
function isListOf(term: Term, items: CypherType, fallback?: Fallback): Term {
  const name = items.options.length === 1 ? items.options[0].name : undefined;
  const isUniform = name !== undefined && namesScalarType(name);
  const surelyFits = isUniform ? hasType(term, 'LIST', name) : FALSE;
  if (isUniform && !items.nullable) return surelyFits;
  return or(surelyFits, and(hasType(term, 'LIST'), fallback?.test('this list type') ?? TRUE));
}

/** For a value that holds no node or relationship. */
export function fitsType(term: Term, { options, nullable }: CypherType, fallback?: Fallback): Term {
  const fits = options.map(({ name, items }) => {
    if (name === 'ANY') return not(isNull(term));
    if (!items || allowsEverything(items)) return hasType(term, name);
    return isListOf(term, items, fallback);
  });
  return or(nullable ? isNull(term) : FALSE, ...fits);
}
