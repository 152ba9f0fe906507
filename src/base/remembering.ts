// Ways to compute something once.
import { LIMITS } from './limits';

/** Gives the same result again for the same object, for as long as that object lives. The object must not change. */
export function byObject<Key extends object, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const known = new WeakMap<Key, Result>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as Result;
  };
}

/**
 * Gives the same result again for the same name, or for no argument. A translation makes new arbitrary values on each
 * call, so anything that may make one must be asked only once.
 */
export function memoized<Args extends [string] | [], Result>(
  compute: (...args: Args) => Result,
): (...args: Args) => Result {
  const results = new Map<string | undefined, Result>();
  return (...args) => {
    const name = args[0];
    if (!results.has(name)) results.set(name, compute(...args));
    return results.get(name) as Result;
  };
}

const haveSameItems = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a === b || (a.length === b.length && a.every((item, index) => item === b[index]));

/**
 * Gives the same result again for a list with the same items as one of the last few. The list must not change.
 * Most migrations of a history have the same rules and constraints, each in a list of its own.
 */
export function byItems<Item, Result>(compute: (list: readonly Item[]) => Result): (list: readonly Item[]) => Result {
  let recent: { list: readonly Item[]; result: Result }[] = [];
  return (list) => {
    const entry = recent.find((each) => haveSameItems(each.list, list)) ?? { list, result: compute(list) };
    recent = [entry, ...recent.filter((each) => each !== entry)].slice(0, LIMITS.caches.lists);
    return entry.result;
  };
}
