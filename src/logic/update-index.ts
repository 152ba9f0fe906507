// Finds the updates and sites that can matter to an atom, so that thousands of seed statements cost linear time.
import { byObject } from '../remembering';
import { groupingKey } from '../values/compare';
import type { Value } from '../values/value';
import { type Site, symbolsMeet, symbolsWritten, type Update } from './action';
import { valueOf } from './atoms';

/** The items from time `start` up to `end`, of a list in order of time. */
function between<Item>(items: Item[], timeOf: (item: Item) => number, start: number, end: number): Item[] {
  const countBefore = (time: number): number => {
    let [low, high] = [0, items.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (timeOf(items[middle]) < time) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return items.slice(countBefore(start), countBefore(end));
}

/** What is known of the element that a quantifier is looking for. */
export type Clue =
  | { sort: Site['sort']; key: string; value: Value }
  /** One end of the relationship was created by this site. */
  | { sort: 'relationship'; side: 0 | 1; end: Site }
  | { sort: Site['sort'] };

/** The group of the sites that may fit any clue of a kind. */
const ANY = '';

export class UpdateIndex {
  private readonly writers = new Map<string, number[]>();
  private readonly groupings = new Map<string, Map<string, Site[]>>();

  private constructor(private readonly updates: readonly Update[]) {}

  /** `updates` must be complete. */
  static readonly of = byObject((updates: readonly Update[]) => new UpdateIndex(updates));

  /** The times at which an update other than a creation writes the symbol. */
  writersOf(symbol: string, start: number, end: number): number[] {
    return between(this.allWriters(symbol), (time) => time, start, end);
  }

  private allWriters(symbol: string): number[] {
    let times = this.writers.get(symbol);
    if (!times) {
      const writes = (update: Update): boolean =>
        update.kind !== 'create' && symbolsWritten(update).some((each) => symbolsMeet(each, symbol));
      this.writers.set(symbol, (times = this.updates.flatMap((update, time) => (writes(update) ? time : []))));
    }
    return times;
  }

  private grouped(name: string, sort: Site['sort'], groupOf: (site: Site) => string): Map<string, Site[]> {
    let groups = this.groupings.get(`${sort} ${name}`);
    if (groups) return groups;
    this.groupings.set(`${sort} ${name}`, (groups = new Map<string, Site[]>()));
    for (const update of this.updates) {
      if (update.kind !== 'create' || update.site.sort !== sort) continue;
      const group = groupOf(update.site);
      if (!groups.get(group)?.push(update.site)) groups.set(group, [update.site]);
    }
    return groups;
  }

  /** In order of time. A clue about a key holds only while nothing writes that key. */
  sitesFor(clue: Clue, start: number, end: number): Site[] {
    const from = (groups: Map<string, Site[]>, ...wanted: string[]): Site[] =>
      wanted
        .flatMap((group) => between(groups.get(group) ?? [], ({ time }) => time, start, end))
        .sort((a, b) => a.time - b.time);
    if ('key' in clue && this.allWriters(`${clue.sort}:${clue.key}`).length === 0) {
      const groups = this.grouped(`key ${clue.key}`, clue.sort, ({ properties }) => {
        const term = properties.valueOf(clue.key);
        const value = term ? valueOf(term) : null;
        return value === undefined ? ANY : `=${groupingKey(value)}`;
      });
      return from(groups, ANY, `=${groupingKey(clue.value)}`);
    }
    if ('end' in clue) {
      const groups = this.grouped(`end ${clue.side}`, clue.sort, ({ ends }) => {
        const op = ends?.[clue.side].op;
        return op?.kind === 'created' ? String(op.site.id) : ANY;
      });
      return from(groups, ANY, String(clue.end.id));
    }
    return from(
      this.grouped('all', clue.sort, () => ANY),
      ANY,
    );
  }
}
