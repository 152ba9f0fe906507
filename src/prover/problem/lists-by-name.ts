// An index in which each name has a list of items, in the order that they were added.

const NONE: readonly never[] = [];

export class ListsByName<Item> {
  private readonly lists = new Map<string, Item[]>();

  add(name: string, item: Item): void {
    const list = this.lists.get(name);
    if (list) list.push(item);
    else this.lists.set(name, [item]);
  }

  get(name: string): readonly Item[] {
    return this.lists.get(name) ?? NONE;
  }
}
