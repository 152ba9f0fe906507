// Most migrations of a history have the same rules and constraints, each in a list of its own.

const LISTS_KEPT = 4;

const haveSameItems = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a === b || (a.length === b.length && a.every((item, index) => item === b[index]));

/** Gives the same result again for a list with the same items as one of the last few. The list must not change. */
export function byItems<Item, Result>(compute: (list: readonly Item[]) => Result): (list: readonly Item[]) => Result {
  let recent: { list: readonly Item[]; result: Result }[] = [];
  return (list) => {
    const entry = recent.find((each) => haveSameItems(each.list, list)) ?? { list, result: compute(list) };
    recent = [entry, ...recent.filter((each) => each !== entry)].slice(0, LISTS_KEPT);
    return entry.result;
  };
}
