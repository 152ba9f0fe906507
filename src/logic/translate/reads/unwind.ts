// Translates UNWIND, and the list of a FOREACH: one row for each item.
import { LIMITS } from '../../../base/limits';
import type { ClauseOf } from '../../../language/cypher/ast';
import { isNull } from '../../terms/atoms';
import { and, anyOf, not } from '../../terms/boolean';
import { freshVariable, type Term } from '../../terms/term';
import { casesByPosition, casesOf, oneOf, someCase } from '../symbolic/cases';
import { isMissing } from '../symbolic/coercions';
import { withOnlyEntities } from '../symbolic/entities';
import { computedItemAt, likeAnItem } from '../symbolic/list-items';
import { isInRule } from '../symbolic/reader';
import { extended, filtered, type Rows, unionOf, withBinding } from '../symbolic/rows';
import { constantValue, contentOf, type Symbolic, type ValueCase } from '../symbolic/symbolic';
import { type ItemAtPosition, tableItemAt } from '../symbolic/tables';
import { copyOf } from '../symbolic/variables';
import type { Evaluator } from './evaluator';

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
    return { has: and(not(isNull(list.term)), evaluator.test(what)), item: likeAnItem(evaluator.unknown(what), list) };
  }
  return computedItemAt(list, position);
}
