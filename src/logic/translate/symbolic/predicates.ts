// Cypher's three-valued tests on symbolic values.
import type { Comparison, LabelExpression } from '../../../language/cypher/ast';
import type { CypherType } from '../../../language/values/types';
import { isScalar, SCALAR_TYPES, type ScalarType } from '../../../language/values/value';
import { alive, compare, edge, equal, hasType, isNull, label, same, valueOf } from '../../terms/atoms';
import { allOf, and, anyOf, ite, not, or, truth } from '../../terms/boolean';
import { exists } from '../../terms/rewrite';
import { FALSE, freshVariable, type Term, TRUE } from '../../terms/term';
import {
  allTrue,
  contentOf,
  copyOf,
  type EntityValue,
  isMissing,
  type Members,
  negated,
  someMember,
  type Symbolic,
  type Truth,
  truthOverCases,
  twoValued,
  unlessNull,
} from './symbolic';

/** Supplies terms for values, and arbitrary answers for tests that have no model. */
export interface Fallback {
  term(value: Symbolic): Term;
  test(what: string): Term;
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

export const ofOnly = (only: Members, { yes, no }: Truth): Truth => ({
  kind: 'truth',
  yes: someMember(only, yes),
  no: someMember(only, no),
});

const choose = (condition: Term, a: Truth, b: Truth): Truth => ({
  kind: 'truth',
  yes: ite(condition, a.yes, b.yes),
  no: ite(condition, a.no, b.no),
});

const isScalarTerm = (term: Term): Term => anyOf(SCALAR_TYPES.map((type) => hasType(term, type)));

/** `exact` is right for flat values, and whenever one side is a scalar. */
function onValues(a: Symbolic, b: Symbolic, fallback: Fallback, exact: (a: Term, b: Term) => Truth): Truth {
  const left = fallback.term(a);
  const right = fallback.term(b);
  const result = exact(left, right);
  if (contentOf(a) === 'flat' && contentOf(b) === 'flat') return result;
  const isPlain = or(isNull(left), isNull(right), isScalarTerm(left), isScalarTerm(right));
  return choose(isPlain, result, arbitraryTruth(fallback, 'comparing lists or maps'));
}

function equalLeaves(a: Symbolic, b: Symbolic, fallback: Fallback): Truth {
  if (b.kind === 'only' && a.kind !== 'only') return equalLeaves(b, a, fallback);
  if (a.kind === 'only') {
    const members = copyOf(a);
    return ofOnly(members, equality(members.item, b, fallback.within(members)));
  }
  const eitherMissing = or(isMissing(a), isMissing(b));
  const isEmptyList = (value: Symbolic): boolean => value.kind === 'list' && value.items.length === 0;
  const collected = isEmptyList(b) ? a : isEmptyList(a) ? b : undefined;
  if (collected?.kind === 'collection') return twoValued(not(someMember(collected, TRUE)));
  if (a.kind === 'entity' && b.kind === 'entity') {
    return unlessNull(eitherMissing, a.term.sort === b.term.sort ? same(a.term, b.term) : FALSE);
  }
  if (a.kind === 'list' && b.kind === 'list') {
    if (a.items.length !== b.items.length) return twoValued(FALSE);
    return allTrue(a.items.map((item, index) => equality(item, b.items[index], fallback)));
  }
  return onValues(a, b, fallback, (left, right) => {
    // A value that equals a scalar literal is not null, which keeps the common case small.
    const yes = [left, right].some((term) => isScalar(valueOf(term) ?? null)) ? TRUE : not(eitherMissing);
    return { kind: 'truth', yes: and(yes, equal(left, right)), no: and(not(eitherMissing), not(equal(left, right))) };
  });
}

export function equality(a: Symbolic, b: Symbolic, fallback: Fallback): Truth {
  return truthOverCases(a, (left) => truthOverCases(b, (right) => equalLeaves(left, right, fallback)));
}

export function comparison(operator: Comparison, a: Symbolic, b: Symbolic, fallback: Fallback): Truth {
  if (operator === '=') return equality(a, b, fallback);
  if (operator === '<>') return negated(equality(a, b, fallback));
  const [lower, upper] = operator.startsWith('<') ? [a, b] : [b, a];
  const ordering = operator.endsWith('=') ? '<=' : '<';
  return onValues(lower, upper, fallback, (left, right) => ({
    kind: 'truth',
    yes: compare(ordering, left, right),
    no: compare(`!${ordering}`, left, right),
  }));
}

/** For a value that holds no node or relationship. */
export function fitsType(term: Term, { options, nullable }: CypherType, fallback?: Fallback): Term {
  const fits = options.map(({ name, items }) => {
    if (name === 'ANY') return not(isNull(term));
    if (!items || (items.nullable && items.options.some((option) => option.name === 'ANY'))) return hasType(term, name);
    const [only] = items.options;
    const isSimple = items.options.length === 1 && (SCALAR_TYPES as readonly string[]).includes(only.name);
    if (isSimple && !items.nullable) return hasType(term, 'LIST', only.name as ScalarType);
    const surely = isSimple ? hasType(term, 'LIST', only.name as ScalarType) : FALSE;
    return or(surely, and(hasType(term, 'LIST'), fallback?.test('this list type') ?? TRUE));
  });
  return or(nullable ? isNull(term) : FALSE, ...fits);
}

/** `has` says whether there is a label or type of that name. */
export function labelFormula(labels: LabelExpression, has: (name: string) => Term, fallback: Fallback): Term {
  const inner = (operand: LabelExpression): Term => labelFormula(operand, has, fallback);
  switch (labels.kind) {
    case 'label':
      return has(labels.name);
    case 'notLabel':
      return not(inner(labels.operand));
    case 'allLabels':
      return allOf(labels.operands.map(inner));
    case 'someLabel':
      return anyOf(labels.operands.map(inner));
    default:
      return fallback.test(labels.kind === 'anyLabel' ? 'the label %' : 'a dynamic label');
  }
}

/** Whether a relationship exists at `time` and has the type, or any type. */
export function isOfType({ term, ends, types }: EntityValue, type: string | undefined, time: number): Term {
  if (type !== undefined && types?.includes(type) === false) return FALSE;
  const [from, to] = ends ?? [freshVariable('node'), freshVariable('node')];
  const options = (type === undefined && types ? types : [type]).map((each) => edge(each, from, to, term, time));
  return exists(ends ? [] : [from, to], anyOf(options));
}

export const existsAt = (entity: EntityValue, time: number): Term =>
  entity.term.sort === 'node' ? alive(entity.term, time) : isOfType(entity, undefined, time);

export function hasLabel(entity: EntityValue, name: string, time: number): Term {
  if (entity.term.sort === 'node') return label(name, entity.term, time);
  return entity.types?.length === 1 ? truth(entity.types[0] === name) : isOfType(entity, name, time);
}
