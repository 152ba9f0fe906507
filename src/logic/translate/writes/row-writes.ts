// What one row of a SET or CREATE writes to each property.
import { memoized } from '../../../base/remembering';
import type { SetItem } from '../../../language/cypher/ast';
import type { PureFunction } from '../../../language/values/functions';
import { toStored } from '../../../language/values/value';
import { literal, tryEvaluate } from '../../terms/atoms';
import { not, or } from '../../terms/boolean';
import { FALSE, type Term, TRUE } from '../../terms/term';
import type { Evaluator } from '../reads/expression';
import { equality } from '../symbolic/predicates';
import { casesOf, constantValue, fromValue, isMissing, overCases, type Symbolic } from '../symbolic/symbolic';
import type { RowWrite } from './writer';

export interface RowWrites {
  /** Undefined when any key may be written. */
  keys?: string[];
  of(key: string): RowWrite | undefined;
}

const STORE: PureFunction = { name: 'store', nulls: 'any', evaluate: ([value]) => toStored(value) };

export function storedTerm(value: Symbolic, evaluator: Evaluator): Term {
  return overCases(value, (leaf) => {
    const fixed = constantValue(leaf);
    const stored = fixed === undefined ? undefined : tryEvaluate(STORE, [fixed]);
    return stored === undefined ? evaluator.term(leaf) : literal(stored);
  });
}

/** The keys that the items write, as far as their syntax tells. */
export function knownKeys(items: SetItem[]): string[] | undefined {
  const keys = items.map((item) => {
    if (item.kind === 'setProperty') return [item.key];
    return item.kind === 'setAll' && !item.replace && item.value.kind === 'map'
      ? item.value.entries.map(({ key }) => key)
      : undefined;
  });
  return keys.every((each) => each !== undefined) ? [...new Set(keys.flat())] : undefined;
}

/** The entries of a map, or the properties of a node or relationship. With `replace`, other keys are removed. */
export function mapWrites(map: Symbolic, replace: boolean, evaluator: Evaluator): RowWrites {
  const leaves = casesOf(map).map(({ value }) => value);
  const listed = leaves.every((leaf) => leaf.kind === 'map')
    ? [...new Set(leaves.flatMap((leaf) => [...leaf.entries.keys()]))]
    : undefined;
  const keys = replace ? undefined : listed;
  const of = (key: string): RowWrite | undefined => {
    if (keys?.includes(key) === false) return undefined;
    const value = evaluator.lookUp(map, key);
    const hasKey = (leaf: Symbolic): Term => {
      if (leaf.kind === 'map') return leaf.entries.has(key) ? TRUE : FALSE;
      return or(
        not(isMissing(value)),
        leaf.kind === 'value' || (leaf.kind === 'snapshot' && leaf.mayHoldNulls)
          ? evaluator.test('the keys of a computed map')
          : FALSE,
      );
    };
    return { applies: replace ? TRUE : overCases(map, hasKey), value: storedTerm(value, evaluator) };
  };
  return { keys, of: memoized(of) };
}

export function rowWrites(items: SetItem[], evaluator: Evaluator): RowWrites {
  const [first] = items;
  if (first.kind === 'setAll') return mapWrites(evaluator.value(first.value), first.replace, evaluator);
  if (first.kind === 'setDynamic') {
    const name = evaluator.value(first.key);
    const value = storedTerm(evaluator.value(first.value), evaluator);
    return { of: memoized((key: string) => ({ applies: equality(name, fromValue(key), evaluator).yes, value })) };
  }
  const entries = items.flatMap((item): [string, Symbolic][] =>
    item.kind === 'setProperty' ? [[item.key, evaluator.value(item.value)]] : [],
  );
  return mapWrites({ kind: 'map', entries: new Map(entries) }, false, evaluator);
}
