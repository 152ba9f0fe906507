// The conditions on which Neo4j refuses a value as a property, as a map of properties, or as a name.
import type { TypeName } from '../../../language/values/value';
import { equal, literal } from '../../terms/atoms';
import { allOf, and, anyOf, not, or, truth } from '../../terms/boolean';
import { exists } from '../../terms/rewrite';
import { FALSE, type Term, TRUE } from '../../terms/term';
import { casesOf } from './cases';
import { isMissing } from './coercions';
import { isNullTerm, type KnownType, knownTypes } from './known-types';
import { itemsOf } from './list-items';
import { formsOf, hasOutline, isLikePresent, someForm } from './outlines';
import type { Symbolic, ValueCase } from './symbolic';

export const isNullValue = (value: Symbolic): Term =>
  someForm(value, (form) => (form.kind === 'value' ? isNullTerm(form.term) : isMissing(form)));

const someItem = (list: Symbolic, test: (item: Symbolic) => Term): Term =>
  anyOf(itemsOf(list).map(({ when, value }) => and(when, test(value))));

/** A node, a relationship and a path count as maps, which no property can hold either. */
function typesOfForm(form: Symbolic): KnownType[] {
  switch (form.kind) {
    case 'value':
      return knownTypes(form.term);
    case 'truth':
      return [{ type: 'BOOLEAN', when: not(isMissing(form)) }];
    case 'list':
    case 'collection':
      return [{ type: 'LIST', when: TRUE }];
    case 'map':
    case 'snapshot':
    case 'entity':
    case 'only':
      return [{ type: 'MAP', when: not(isMissing(form)) }];
    case 'cases':
      return [];
  }
}

/** Other than that of null. The term of a value can tell a type that its outline does not. */
function knownTypesOf(value: Symbolic): KnownType[] {
  const forms = hasOutline(value) ? [...casesOf(value), ...formsOf(value)] : casesOf(value);
  return forms.flatMap((form) =>
    typesOfForm(form.value).flatMap(({ type, when }) => (type === 'NULL' ? [] : { type, when: and(form.when, when) })),
  );
}

/** For each type, whether an item is known to have it. A list may mix the two kinds of number. */
function typesAmong(items: ValueCase[]): Map<TypeName, Term> {
  const conditions = new Map<TypeName, Term[]>();
  for (const item of items) {
    for (const { type, when } of knownTypesOf(item.value)) {
      const family = type === 'INTEGER' ? 'FLOAT' : type;
      if (!conditions.has(family)) conditions.set(family, []);
      conditions.get(family)?.push(and(item.when, when));
    }
  }
  return new Map([...conditions].map(([type, each]) => [type, anyOf(each)]));
}

/** Whether the value is known to have a type that passes the test. */
export const hasKnownType = (value: Symbolic, test: (type: TypeName) => boolean): Term =>
  anyOf(knownTypesOf(value).flatMap(({ type, when }) => (test(type) ? when : [])));

function isUnstorableList(list: Symbolic, row: readonly Term[]): Term {
  const items = itemsOf(list);
  const types = typesAmong(items);
  const ofSomeItem = (condition: Term): Term =>
    exists(
      condition.free.filter((each) => !row.includes(each)),
      condition,
    );
  const present = types.size > 1 ? [...types.values()].map(ofSomeItem) : [];
  const isMixed = present.map((each, index) => and(each, anyOf(present.slice(index + 1))));
  const holdsNull = items.map(({ when, value }) => and(when, isNullValue(value)));
  return or(anyOf(holdsNull), types.get('LIST') ?? FALSE, types.get('MAP') ?? FALSE, ...isMixed);
}

/** Whether no property can hold the value. `row` lists the variables of the row that writes it. */
export function isUnstorable(value: Symbolic, row: readonly Term[]): Term {
  return someForm(value, (form) => {
    if (form.kind === 'value' || form.kind === 'truth') return FALSE;
    return form.kind === 'list' || form.kind === 'collection' ? isUnstorableList(form, row) : not(isMissing(form));
  });
}

/** Whether Neo4j fails on one of the entries, when it stores them all. */
export function hasUnstorableEntry(map: Symbolic, row: readonly Term[]): Term {
  const isRefused = ([key, value]: [string, Symbolic]): Term =>
    key === '' ? not(isMissing(value)) : isUnstorable(value, row);
  return someForm(map, (form) => (form.kind === 'map' ? anyOf([...form.entries].map(isRefused)) : FALSE));
}

/** Their result is empty only if all their arguments are. */
const KEEPING_TEXT = new Set(['+', '||', 'toUpper', 'toLower', 'apoc.text.capitalize']);

function isEmptyTerm(term: Term): Term {
  const { op, args } = term;
  if (isLikePresent(term)) return TRUE;
  const isEmpty = equal(term, literal(''));
  return op.kind === 'apply' && KEEPING_TEXT.has(op.fn.name) ? and(isEmpty, allOf(args.map(isEmptyTerm))) : isEmpty;
}

export function isEmptyText(value: Symbolic): Term {
  const isEmpty = (form: Symbolic): Term => (form.kind === 'value' ? isEmptyTerm(form.term) : FALSE);
  return anyOf(casesOf(value).map((leaf) => and(leaf.when, isEmpty(leaf.value), someForm(leaf.value, isEmpty))));
}

function isNoName(value: Symbolic): Term {
  return or(
    isNullValue(value),
    isEmptyText(value),
    hasKnownType(value, (type) => type !== 'STRING'),
  );
}

/** For the value in `:$(value)`, which is a name or a list of names. */
export function isNoLabels(value: Symbolic): Term {
  const inCase = ({ when, value: leaf }: ValueCase): Term => {
    // A stored value or a parameter is judged as one name. If it is a list, its items are taken to be names.
    const isList = hasKnownType(leaf, (type) => type === 'LIST') !== FALSE;
    return and(when, isList ? or(isNullValue(leaf), someItem(leaf, isNoName)) : isNoName(leaf));
  };
  return anyOf(casesOf(value).map(inCase));
}

/** A relationship is created with exactly one type. */
export function isNotOneName(value: Symbolic, mayDiffer: () => Term): Term {
  return someForm(value, (form) => {
    if (form.kind === 'list') return truth(form.items.length !== 1);
    return form.kind === 'collection' ? mayDiffer() : FALSE;
  });
}
