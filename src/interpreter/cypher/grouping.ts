// Groups items by a value, as DISTINCT and aggregation do: 1 goes with 1.0, and null with null.
import { groupingKey } from '../../language/values/compare';
import type { Value } from '../../language/values/value';

/** The groups, and the items of each, are in order of first occurrence. */
export function groupBy<Item>(items: Item[], keyOf: (item: Item) => Value): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = groupingKey(keyOf(item));
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** The first item of each group. */
export const distinctBy = <Item>(items: Item[], keyOf: (item: Item) => Value): Item[] =>
  groupBy(items, keyOf).map(([first]) => first);
