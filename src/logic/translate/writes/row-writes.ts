// What one row of a SET or CREATE writes to each property.
import { memoized } from '../../../base/remembering';
import type { SetItem } from '../../../language/cypher/ast';
import type { PureFunction } from '../../../language/values/functions';
import { toStored } from '../../../language/values/value';
import { literal, tryEvaluate } from '../../terms/atoms';
import { and, not, or, truth } from '../../terms/boolean';
import { FALSE, type Term, TRUE } from '../../terms/term';
import type { Evaluator } from '../reads/evaluator';
import { lookUp } from '../reads/subscripts';
import { casesOf, termOverCases } from '../symbolic/cases';
import { isMissing } from '../symbolic/coercions';
import { equality } from '../symbolic/predicates';
import { hasUnstorableEntry, isEmptyText, isNullValue, isUnstorable } from '../symbolic/refusals';
import { constantValue, fromValue, type Symbolic } from '../symbolic/symbolic';
import type { RowWrite } from './events';

export interface RowWrites {
  /** Undefined when any key may be written. */
  keys?: string[];
  of(key: string): RowWrite | undefined;
}

const STORE: PureFunction = { name: 'store', nulls: 'any', evaluate: ([value]) => toStored(value) };

/** The value as a property holds it. */
export function storedTerm(value: Symbolic, evaluator: Evaluator): Term {
  return termOverCases(value, (leaf) => {
    const fixed = constantValue(leaf);
    const stored = fixed === undefined ? undefined : tryEvaluate(STORE, [fixed]);
    return stored === undefined ? evaluator.term(leaf) : literal(stored);
  });
}

function keysOfItem(item: SetItem): string[] | undefined {
  switch (item.kind) {
    case 'setProperty':
      return [item.key];
    case 'setAll':
      return !item.replace && item.value.kind === 'map' ? item.value.entries.map(({ key }) => key) : undefined;
    case 'setDynamic':
    case 'setLabels':
      return undefined;
  }
}

/** The keys that the items write, as far as their syntax tells. */
export function knownKeys(items: SetItem[]): string[] | undefined {
  const keys = items.map(keysOfItem);
  return keys.every((each) => each !== undefined) ? [...new Set(keys.flat())] : undefined;
}

/** Undefined unless the map is spelt out in each of its cases. */
function keysOfMap(map: Symbolic): string[] | undefined {
  const leaves = casesOf(map).map(({ value }) => value);
  if (!leaves.every((leaf) => leaf.kind === 'map')) return undefined;
  return [...new Set(leaves.flatMap((leaf) => [...leaf.entries.keys()]))];
}

/**
 * `value` is what a lookup of the key gives. A key that holds null removes the property, and an absent one does not.
 */
function hasKey(map: Symbolic, key: string, value: Symbolic, evaluator: Evaluator): Term {
  return termOverCases(map, (leaf) => {
    if (leaf.kind === 'map') return truth(leaf.entries.has(key));
    const mayHoldNulls = leaf.kind === 'value' || (leaf.kind === 'snapshot' && leaf.mayHoldNulls);
    return or(not(isMissing(value)), mayHoldNulls ? evaluator.test('the keys of a computed map') : FALSE);
  });
}

/** The entries of a map, or the properties of a node or relationship. With `replace`, other keys are removed. */
export function mapWrites(map: Symbolic, evaluator: Evaluator, { replace } = { replace: false }): RowWrites {
  evaluator.failsIf(() => or(isNullValue(map), hasUnstorableEntry(map, evaluator.row)));
  const keys = replace ? undefined : keysOfMap(map);
  const of = memoized((key: string): RowWrite | undefined => {
    if (keys && !keys.includes(key)) return undefined;
    const value = lookUp(map, key, evaluator);
    const applies = replace ? TRUE : hasKey(map, key, value, evaluator);
    return { applies, value: storedTerm(value, evaluator) };
  });
  return { keys, of };
}

/** For items that Neo4j fuses into one write of properties. Only those of the form `x.key = value` come in numbers. */
export function rowWrites(items: SetItem[], evaluator: Evaluator): RowWrites {
  const [first] = items;
  if (first.kind === 'setAll') return mapWrites(evaluator.value(first.value), evaluator, { replace: first.replace });
  if (first.kind === 'setDynamic') {
    const name = evaluator.value(first.key);
    const given = evaluator.value(first.value);
    evaluator.failsIf(() => or(and(isEmptyText(name), not(isMissing(given))), isUnstorable(given, evaluator.row)));
    const value = storedTerm(given, evaluator);
    return { of: memoized((key: string) => ({ applies: equality(name, fromValue(key), evaluator).yes, value })) };
  }
  const entries = new Map<string, Symbolic>();
  for (const item of items) {
    if (item.kind !== 'setProperty') continue;
    const overwritten = entries.get(item.key);
    if (overwritten) evaluator.failsIf(() => isUnstorable(overwritten, evaluator.row));
    entries.set(item.key, evaluator.value(item.value));
  }
  return mapWrites({ kind: 'map', entries }, evaluator);
}
