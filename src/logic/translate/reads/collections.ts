// Lists of any length. Their order is not modelled, except that exactly one member is first and one is last.
import type { Value } from '../../../language/values/value';
import { chosen, compare, isNull, newChoice, same, sameTuple } from '../../terms/atoms';
import { allOf, and, implies, not, or } from '../../terms/boolean';
import { copyVariables, count, forall, substitute } from '../../terms/rewrite';
import { FALSE, freshVariable, type Term, TRUE } from '../../terms/term';
import { casesByPosition, casesOf, firstOf, nullUnless, oneOf, someCase } from '../symbolic/cases';
import { isMissing } from '../symbolic/coercions';
import { likeAnItemOrNull } from '../symbolic/list-items';
import { isInRule } from '../symbolic/reader';
import {
  collection,
  constantValue,
  contentOf,
  flat,
  fromValue,
  isAlwaysNull,
  mapEntries,
  type Members,
  someMember,
  type Symbolic,
  type ValueCase,
} from '../symbolic/symbolic';
import { contextOf, copyOf } from '../symbolic/variables';
import type { Evaluator } from './evaluator';

const AN_ITEM = 'an item of a list';
const REORDERING_FUNCTIONS = /^(reverse|apoc\.coll\.(sort(nodes|maps|text)?|shuffle))$/;

/** Which of those that are left comes first is not known. */
export const membersWhere = (members: Members, condition: Term): Members => ({
  ...members,
  guard: and(members.guard, condition),
  isFirst: undefined,
});

/** Undefined for a value whose items are not known. */
export function membersOf(list: Symbolic, row: readonly Term[]): Members | undefined {
  if (list.kind === 'collection') return list;
  if (list.kind !== 'list') return undefined;
  const position = freshVariable('position');
  const cases = casesByPosition(list.items, position);
  return { variables: [position], guard: someCase(cases), item: oneOf(cases), row, isFirst: cases[0]?.when };
}

export const sizeOf = ({ variables, guard }: Members): Term => count(variables, guard);

/** Holds of exactly one member, if there is any. */
function oneMember(members: Members, name: string, approximates?: string): Term {
  const { variables, guard } = members;
  const all = [...contextOf(members), ...variables];
  const choice = newChoice('bool', name, { approximates });
  const isIt = chosen(choice, all);
  const others = copyVariables(variables);
  const areBothIt = and(guard, isIt, substitute(and(guard, isIt), variables, others));
  const atLeastOne = forall(all, implies(guard, someMember(members, isIt)));
  const atMostOne = forall([...all, ...others], implies(areBothIt, sameTuple(variables, others)));
  choice.axiom = and(atLeastOne, atMostOne);
  return isIt;
}

const isFirstOf = (members: Members): Term => members.isFirst ?? oneMember(members, 'head');

/** Fixes which member is first, so that head() and tail() agree. Not for a rule, which is read at several times. */
export const ordered = (members: Members): Members & { isFirst: Term } => ({ ...members, isFirst: isFirstOf(members) });

/** By the term for the first member, so that every use of one list agrees on its last. */
const lastByFirst = new WeakMap<Term, Term>();

function isLastOf(members: Members): Term {
  const { isFirst } = members;
  if (isFirst?.op.kind !== 'choice') return oneMember(members, 'last');
  const isLast = lastByFirst.get(isFirst) ?? oneMember(members, 'last');
  lastByFirst.set(isFirst, isLast);
  return isLast;
}

/** Some member's value that passes `test`, or null if there is no member. */
function someValue(members: Members, value: Term, name: string, test: (result: Term) => Term = () => TRUE): Symbolic {
  const choice = newChoice('value', name);
  const row = contextOf({ ...members, row: [...members.row, ...value.free] });
  const result = chosen(choice, row);
  const isOfNone = and(not(someMember(members, TRUE)), isNull(result));
  const isOfSome = and(someMember(members, same(result, value)), test(result));
  choice.axiom = forall(row, or(isOfNone, isOfSome));
  return flat(result);
}

export function extreme(name: 'min' | 'max', members: Members, value: Term): Symbolic {
  const isBeaten = (result: Term): Term => (name === 'min' ? compare('<', value, result) : compare('<', result, value));
  return someValue(members, value, name, (result) => not(someMember(members, isBeaten(result))));
}

const isEntityOrNull = ({ value }: ValueCase): boolean =>
  value.kind === 'entity' || value.kind === 'only' || isAlwaysNull(value);

/** The item of the one member, or null if there is none. */
function onlyItem(members: Members, evaluator: Evaluator): Symbolic {
  const { item } = members;
  if (casesOf(item).every(isEntityOrNull)) return { ...members, kind: 'only' };
  if (isInRule(evaluator.reader)) return evaluator.unknown(AN_ITEM, contentOf(item));
  if (contentOf(item) === 'flat') return someValue(members, evaluator.within(members).term(item), 'item');
  if (item.kind !== 'map') return likeAnItemOrNull(evaluator.unknown(AN_ITEM, contentOf(item)), collection(members));
  const entries = mapEntries(item.entries, (value) => onlyItem({ ...members, item: value }, evaluator));
  return nullUnless(someMember(members, TRUE), { kind: 'map', entries });
}

/** Applies a function that gives null for null to an `only`. */
export function throughOnly(
  only: Members,
  evaluator: Evaluator,
  apply: (item: Symbolic, inner: Evaluator) => Symbolic,
): Symbolic {
  return onlyItem({ ...only, item: apply(only.item, evaluator.within(only)) }, evaluator);
}

const isPositiveInteger = (value: Value | undefined): boolean => typeof value === 'bigint' && value > 0n;

export function itemAt(members: Members, index: Symbolic, evaluator: Evaluator): Symbolic {
  if (isInRule(evaluator.reader)) return evaluator.unknown(AN_ITEM, contentOf(members.item));
  const place = constantValue(index);
  if (place === 0n) return onlyItem(membersWhere(members, isFirstOf(members)), evaluator);
  if (place === -1n) return onlyItem(membersWhere(members, isLastOf(members)), evaluator);
  const candidates = isPositiveInteger(place) ? membersWhere(members, not(isFirstOf(members))) : members;
  // Any member but the first shows that there is a second. A later place may be past the end.
  const isThere = place === 1n ? TRUE : evaluator.test(AN_ITEM);
  const isIt = and(isThere, oneMember(candidates, 'item', AN_ITEM));
  return onlyItem(membersWhere(candidates, isIt), evaluator);
}

/** What a member of a slice satisfies. This is exact only for bounds next to the first or the last member. */
function sliceConditions(members: Members, from: Symbolic, to: Symbolic | undefined, evaluator: Evaluator): Term[] {
  const start = constantValue(from);
  const isOpenEnded = !to || (to.kind === 'value' && to.term === sizeOf(members));
  const end = isOpenEnded ? Infinity : constantValue(to);
  const hasOrder = !isInRule(evaluator.reader);
  const perhaps = (): Term => evaluator.within(members).test('a slice of a list');
  const isFirst = hasOrder ? isFirstOf(members) : perhaps();
  const isAfterStart = (): Term => {
    if (start === 0n) return TRUE;
    if (start === 1n) return not(isFirst);
    return isPositiveInteger(start) ? and(not(isFirst), perhaps()) : perhaps();
  };
  const isBeforeEnd = (): Term => {
    if (end === Infinity) return TRUE;
    if (end === 1n) return isFirst;
    return end === -1n && hasOrder ? not(isLastOf(members)) : perhaps();
  };
  return [isAfterStart(), isBeforeEnd()];
}

export function sliceOf(members: Members, from: Symbolic, to: Symbolic | undefined, evaluator: Evaluator): Symbolic {
  const conditions = sliceConditions(members, from, to, evaluator);
  return firstOf([
    { when: or(isMissing(from), to ? isMissing(to) : FALSE), value: fromValue(null) },
    { when: TRUE, value: collection(membersWhere(members, allOf(conditions))) },
  ]);
}

/** Undefined for a function that needs more than the members. */
export function onCollection(name: string, members: Members, evaluator: Evaluator): Symbolic | undefined {
  switch (name) {
    case 'size':
    case 'length':
      return flat(sizeOf(members));
    case 'isempty':
      return { kind: 'truth', yes: not(someMember(members, TRUE)), no: someMember(members, TRUE) };
    case 'head':
      return itemAt(members, fromValue(0n), evaluator);
    case 'last':
      return itemAt(members, fromValue(-1n), evaluator);
    case 'tail':
      return sliceOf(members, fromValue(1n), undefined, evaluator);
    default:
      return REORDERING_FUNCTIONS.test(name) && !isInRule(evaluator.reader) ? reordered(members) : undefined;
  }
}

/** The same members, of which any may come first. */
function reordered(members: Members): Symbolic {
  const unordered = membersWhere(copyOf(members), TRUE);
  return collection(ordered(unordered));
}
