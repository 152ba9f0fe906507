// Translates UNWIND, and the list of a FOREACH: one row for each item.
import { LIMITS } from '../../../base/limits';
import type { ClauseOf } from '../../../language/cypher/ast';
import { chosen, hasType, isNull, literal, newChoice } from '../../terms/atoms';
import { and, anyOf, ite, not } from '../../terms/boolean';
import { freshVariable, type Term } from '../../terms/term';
import { casesByPosition, casesOf, oneOf, someCase } from '../symbolic/cases';
import { isMissing } from '../symbolic/coercions';
import { withOnlyEntities } from '../symbolic/entities';
import { isInRule } from '../symbolic/reader';
import { extended, filtered, type Rows, unionOf, withBinding } from '../symbolic/rows';
import {
  constantValue,
  contentOf,
  isAbsent,
  isAtIndex,
  type PlainValue,
  type Symbolic,
  type ValueCase,
} from '../symbolic/symbolic';
import { type ItemAtPosition, tableItemAt } from '../symbolic/tables';
import { copyOf } from '../symbolic/variables';
import type { Evaluator } from './evaluator';

// These are functions of the list and the position, so two uses of one list agree.
const HAS_ITEM = newChoice('bool', 'hasItem', { approximates: 'the items of a computed list' });
const ITEM = newChoice('value', 'item', { approximates: 'the items of a computed list' });

export function unwind({ list, variable }: ClauseOf<'unwind' | 'foreach'>, input: Evaluator): Rows {
  return withOnlyEntities(itemRows(input.value(list), variable, input), input.reader);
}

function itemRows(list: Symbolic, variable: string, input: Evaluator): Rows {
  const { rows } = input;
  const cases = casesOf(list);
  if (cases.every(({ value }) => value.kind === 'list' && value.items.length <= 1)) {
    // No row is repeated, so none needs a position.
    const items = cases.flatMap(itemCases);
    return withBinding(filtered(rows, someCase(items)), variable, oneOf(items));
  }
  if (list.kind === 'entity') return withBinding(filtered(rows, not(isMissing(list))), variable, list);
  if (list.kind === 'collection') {
    const { variables, guard, item } = copyOf(list);
    return withBinding(filtered(extended(rows, variables), guard), variable, item);
  }
  if (cases.some(({ value }) => value.kind === 'collection')) {
    const branches = cases.map(({ when, value }) => itemRows(value, variable, input.over(filtered(rows, when))));
    return unionOf(rows, branches, [variable]);
  }
  return rowsByPosition(cases, variable, input);
}

const itemCases = ({ when, value: list }: ValueCase): ValueCase[] =>
  list.kind === 'list' ? list.items.map((value) => ({ when, value })) : [];

function rowsByPosition(lists: ValueCase[], variable: string, input: Evaluator): Rows {
  const position = freshVariable('position', variable);
  const evaluator = input.over(extended(input.rows, [position]));
  const parts = lists.map(({ when, value }) => ({ when, ...itemAtPosition(value, position, evaluator) }));
  const item = oneOf(parts.map((part) => ({ when: part.when, value: part.item })));
  const hasItem = anyOf(parts.map(({ when, has }) => and(when, has)));
  return withBinding(filtered(evaluator.rows, hasItem), variable, item);
}

/** Null unwinds to nothing, and any other value that is no list to itself. */
function itemAtPosition(list: Symbolic, position: Term, evaluator: Evaluator): ItemAtPosition {
  if (list.kind === 'list' && list.items.length > LIMITS.translation.listItems && !isInRule(evaluator.reader)) {
    return tableItemAt(list.items, position);
  }
  if (list.kind !== 'value' || constantValue(list) !== undefined) {
    const cases = casesByPosition(list.kind === 'list' ? list.items : [list], position);
    return { has: and(not(isMissing(list)), someCase(cases)), item: oneOf(cases) };
  }
  if (contentOf(list) === 'any') {
    const what = 'the items of a list that may hold nodes';
    return { has: and(not(isNull(list.term)), evaluator.test(what)), item: evaluator.unknown(what) };
  }
  return computedItemAt(list, position);
}

function computedItemAt(list: PlainValue, position: Term): ItemAtPosition {
  const isList = hasType(list.term, 'LIST');
  const anyItem = chosen(ITEM, [list.term, position]);
  const hasAsList = chosen(HAS_ITEM, [list.term, position]);
  const hasAsOneValue = and(not(isNull(list.term)), isAtIndex(position, 0));
  const has = ite(isList, hasAsList, hasAsOneValue);
  // A flat list holds no nulls.
  const item = list.content === 'flat' ? ite(isNull(anyItem), literal(''), anyItem) : anyItem;
  return {
    has: and(has, not(isAbsent(position))),
    item: { ...list, term: ite(isList, item, list.term) },
  };
}
