// The items of a list that is one term, and the outlines of what is made of lists.
import { memoized } from '../../../base/remembering';
import { chosen, hasType, isNull, literal, newChoice } from '../../terms/atoms';
import { and, anyOf, ite, not } from '../../terms/boolean';
import { freshVariable, type Term } from '../../terms/term';
import { casesOf } from './cases';
import { isMissing } from './coercions';
import { knownTypes } from './known-types';
import {
  always,
  casesWhere,
  formsOf,
  hasOutline,
  isLikePresent,
  likeList,
  likeNull,
  likePresent,
  outlined,
  perhaps,
  someForm,
} from './outlines';
import { isAbsent, isAtIndex, type PlainValue, type Symbolic, type ValueCase } from './symbolic';
import type { ItemAtPosition } from './tables';
import { copyOf } from './variables';

// These are functions of the list and the position, so two uses of one list agree.
const HAS_ITEM = newChoice('bool', 'hasItem', { approximates: 'the items of a computed list' });
const ITEM = newChoice('value', 'item', { approximates: 'the items of a computed list' });

/** A value that is no list is its own one item. */
export function computedItemAt(list: PlainValue, position: Term): ItemAtPosition {
  const isList = hasType(list.term, 'LIST');
  const anyItem = chosen(ITEM, [list.term, position]);
  const hasAsList = chosen(HAS_ITEM, [list.term, position]);
  const hasAsOneValue = and(not(isNull(list.term)), isAtIndex(position, 0));
  const has = ite(isList, hasAsList, hasAsOneValue);
  // A flat list holds no nulls.
  const item = list.content === 'flat' ? ite(isNull(anyItem), literal(''), anyItem) : anyItem;
  return {
    has: and(has, not(isAbsent(position))),
    item: likeAnItem({ ...list, term: ite(isList, item, list.term) }, list),
  };
}

/** Gives `item` the outline of an item of the list. */
export const likeAnItem = (item: Symbolic, list: Symbolic): Symbolic =>
  outlined(item, () => (hasOutline(list) ? itemsOf(list) : [likePresent()]));

/** The same for an item that may not be there. */
export const likeAnItemOrNull = (item: Symbolic, list: Symbolic): Symbolic =>
  outlined(item, () => [likeNull(), ...someItemsOf(list)]);

export const mayBeNull = (value: Symbolic): Term => someForm(value, isMissing);

const isListForm = ({ kind }: Symbolic): boolean => kind === 'list' || kind === 'collection';

/** The items of a form of which nothing is known, such as a stored list. */
function opaqueItems(form: PlainValue, actual: Symbolic): ValueCase[] {
  const types = knownTypes(form.term);
  if (types.length > 0 && types.every(({ type }) => type !== 'LIST')) {
    return [{ when: not(isMissing(form)), value: actual }];
  }
  const term = isLikePresent(form.term) && actual.kind === 'value' ? actual.term : form.term;
  const { has, item } = computedItemAt({ kind: 'value', term, content: form.content }, freshVariable('position'));
  return [{ when: has, value: item }];
}

/** `actual` is the value that has this form. */
function itemsOfForm(form: Symbolic, actual: Symbolic): ValueCase[] {
  if (form.kind === 'list') return form.items.map(always);
  if (form.kind === 'value') return opaqueItems(form, actual);
  if (form.kind !== 'collection') return [{ when: not(isMissing(form)), value: actual }];
  const { guard, item } = copyOf(form);
  return [{ when: guard, value: item }];
}

/** Each item is one of these, for some values of their variables. Null has none, and any other value is its own. */
export function itemsOf(list: Symbolic): ValueCase[] {
  return casesOf(list).flatMap(({ when, value: leaf }) =>
    formsOf(leaf).flatMap((form) => casesWhere(and(when, form.when), itemsOfForm(form.value, leaf))),
  );
}

/** Any of the items may be left out. */
export const someItemsOf = (list: Symbolic): ValueCase[] => casesWhere(perhaps(), itemsOf(list));

/** For the result of a function that is null exactly where an argument is. `form` is what it is like otherwise. */
export function likeStrictResult(result: Symbolic, args: Symbolic[], form: () => ValueCase = likePresent): Symbolic {
  return outlined(result, () => [likeNull(anyOf(args.map(mayBeNull))), form()]);
}

/** For a list whose items all come from the `lists`. */
export const likeTheirItems = (result: Symbolic, lists: Symbolic[]): Symbolic =>
  likeStrictResult(result, lists, () => likeList(lists.flatMap(someItemsOf)));

/** For `left + right`, which is a list if either is. */
export function likeSum(result: Symbolic, operands: Symbolic[]): Symbolic {
  const isShaped = (operand: Symbolic): boolean =>
    hasOutline(operand) || casesOf(operand).some(({ value }) => isListForm(value));
  if (!operands.some(isShaped)) return result;
  const isList = memoized(() =>
    anyOf(operands.flatMap(formsOf).flatMap(({ when, value }) => (isListForm(value) ? when : []))),
  );
  return outlined(result, () => [
    likeNull(anyOf(operands.map(mayBeNull))),
    { ...likePresent(), when: not(isList()) },
    { ...likeList([...new Set(operands)].flatMap(itemsOf)), when: isList() },
  ]);
}
