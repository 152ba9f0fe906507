// Finds the updates and sites that can matter to an atom, so that thousands of seed statements cost linear time.
import { byObject, memoized } from '../../base/remembering';
import { groupingKey } from '../../language/values/compare';
import type { Value } from '../../language/values/value';
import { symbolsMeet, symbolsWritten, type Update } from '../terms/action';
import { valueOf } from '../terms/atoms';
import { marksOf, propertyMark } from '../terms/marks';
import type { Site, Term } from '../terms/term';

/** It is cheaper to try this many than to sort them out. */
const MOST_UNSORTED = 8;

/** How many of the times, which are in order, are before this one. */
function countBefore(times: readonly number[], time: number): number {
  let low = 0;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Some lists of times, each in order, from `start` up to `end`. */
class Times {
  constructor(
    private readonly lists: (readonly number[])[],
    private readonly start: number,
    private readonly end: number,
  ) {}

  get count(): number {
    const sizes = this.lists.map((list) => countBefore(list, this.end) - countBefore(list, this.start));
    return sizes.reduce((total, size) => total + size, 0);
  }

  get inOrder(): number[] {
    const parts = this.lists.map((list) => list.slice(countBefore(list, this.start), countBefore(list, this.end)));
    return parts.length === 1 ? parts[0] : parts.flat().sort((a, b) => a - b);
  }

  /** Those of other lists in the same range, if they are fewer. */
  orFewer(lists: (readonly number[])[]): Times {
    const others = new Times(lists, this.start, this.end);
    return others.count < this.count ? others : this;
  }
}

/** The group of the updates that may fit anything. */
const ANY = '';

const groupOfSite = (site: Site): string => String(site.id);
const groupOfValue = (value: Value): string => `=${groupingKey(value)}`;

/** The times of some updates, by a name that each is given. */
class Groups {
  private readonly groups = new Map<string, number[]>();
  /** The properties whose values name groups. */
  readonly keys = new Set<string>();

  add(name: string, time: number): void {
    const group = this.groups.get(name);
    if (group) group.push(time);
    else this.groups.set(name, [time]);
  }

  /** With those that may fit anything. */
  named(...names: string[]): number[][] {
    return [ANY, ...names].map((name) => this.groups.get(name) ?? []);
  }

  /** Those that may be about a node of this site. Undefined if the site computes a property that they go by. */
  about(site: Site): number[][] | undefined {
    const names = [groupOfSite(site)];
    for (const key of this.keys) {
      const value = literalAt(site, key);
      if (value === undefined) return undefined;
      names.push(propertyMark(key, value).id);
    }
    return this.named(...names);
  }
}

/** Undefined if it is computed. */
function literalAt({ properties }: Site, key: string): Value | undefined {
  const term = properties.valueOf(key);
  return term ? valueOf(term) : null;
}

/** What is known of the element that a quantifier is looking for. */
export interface Clue {
  sort: Site['sort'];
  property?: { key: string; value: Value };
  /** The sites that created the start and the end of the relationship. */
  ends?: (Site | undefined)[];
}

export class UpdateIndex {
  private constructor(private readonly updates: readonly Update[]) {}

  /** `updates` must be complete. */
  static readonly of = byObject((updates: readonly Update[]) => new UpdateIndex(updates));

  private timesWhere(fits: (update: Update) => boolean): number[] {
    return this.updates.flatMap((update, time) => (fits(update) ? time : []));
  }

  private siteAt(time: number): Site {
    return (this.updates[time] as Update & { kind: 'create' }).site;
  }

  /** The times of the updates, other than creations, that may write a symbol. */
  private readonly allWriters = memoized((symbol: string) =>
    this.timesWhere(
      (update) => update.kind !== 'create' && symbolsWritten(update).some((each) => symbolsMeet(each, symbol)),
    ),
  );

  /** The times of the sites of a sort. */
  private readonly allSites = memoized((sort: string) =>
    this.timesWhere((update) => update.kind === 'create' && update.site.sort === sort),
  );

  /** Whether only creations give the symbol a value. */
  isNeverWritten(symbol: string): boolean {
    return this.allWriters(symbol).length === 0;
  }

  /** Files an update under what singles out one of its nodes: the site, or a literal value that never changes. */
  private file(groups: Groups, time: number, node: Term, when: Term): void {
    if (node.op.kind === 'created') {
      groups.add(groupOfSite(node.op.site), time);
      return;
    }
    const marks = node.sort === 'node' ? marksOf(node, when) : [];
    const lasting = marks.filter((mark) => 'key' in mark).find(({ key }) => this.isNeverWritten(`node:${key}`));
    if (lasting) groups.keys.add(lasting.key);
    groups.add(lasting?.id ?? ANY, time);
  }

  private readonly writersBySubject = memoized((symbol: string) => {
    const groups = new Groups();
    for (const time of this.allWriters(symbol)) {
      const { subject, when } = this.updates[time] as Exclude<Update, { kind: 'create' }>;
      this.file(groups, time, subject, when);
    }
    return groups;
  });

  /** The sites of relationships, by their start and by their end. */
  private readonly sitesByEnd = [memoized(() => this.groupSitesByEnd(0)), memoized(() => this.groupSitesByEnd(1))];

  private groupSitesByEnd(side: number): Groups {
    const groups = new Groups();
    for (const time of this.allSites('relationship')) {
      const { ends, when } = this.siteAt(time);
      this.file(groups, time, (ends as Term[])[side], when);
    }
    return groups;
  }

  /** Of a sort, by their value for a key. */
  private readonly sitesByValue = memoized((sort: string) =>
    memoized((key: string) => {
      const groups = new Groups();
      for (const time of this.allSites(sort)) {
        const value = literalAt(this.siteAt(time), key);
        groups.add(value === undefined ? ANY : groupOfValue(value), time);
      }
      return groups;
    }),
  );

  /** The times at which an update other than a creation may write the symbol. With `site`, of what that creates. */
  writersOf(symbol: string, start: number, end: number, site?: Site): number[] {
    const all = new Times([this.allWriters(symbol)], start, end);
    if (site?.sort !== 'node' || all.count <= MOST_UNSORTED) return all.inOrder;
    const fitting = this.writersBySubject(symbol).about(site);
    return fitting ? new Times(fitting, start, end).inOrder : all.inOrder;
  }

  /** Each part of the clue rules out some sites. This goes by the one that leaves the fewest. */
  private timesFor({ sort, property, ends = [] }: Clue, start: number, end: number): Times {
    let fewest = new Times([this.allSites(sort)], start, end);
    if (property && this.isNeverWritten(`${sort}:${property.key}`)) {
      const byValue = this.sitesByValue(sort)(property.key);
      fewest = fewest.orFewer(byValue.named(groupOfValue(property.value)));
    }
    for (const [side, site] of ends.entries()) {
      if (!site || fewest.count <= MOST_UNSORTED) continue;
      const fitting = this.sitesByEnd[side]().about(site);
      if (fitting) fewest = fewest.orFewer(fitting);
    }
    return fewest;
  }

  /** The sites that may fit, in order of time. */
  sitesFor(clue: Clue, start: number, end: number): Site[] {
    return this.timesFor(clue, start, end).inOrder.map((time) => this.siteAt(time));
  }

  /** The number of sites that may fit. */
  countOf(clue: Clue, start: number, end: number): number {
    return this.timesFor(clue, start, end).count;
  }
}
