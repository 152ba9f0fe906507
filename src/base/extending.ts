// Scopes and rows are extended one name at a time and never changed. One statement of seed data can name thousands of
// nodes, and a copy for each name would take quadratic time and memory.

/** A smaller map is cheaper to copy than to share. */
const LARGEST_COPIED = 32;

type Table<Value> = Map<string, { place: number; value: Value }>;

/** The first `size` entries of a table that only grows. */
class Prefix<Value> implements ReadonlyMap<string, Value> {
  constructor(
    readonly table: Table<Value>,
    readonly size: number,
  ) {}

  has(key: string): boolean {
    const entry = this.table.get(key);
    return entry !== undefined && entry.place < this.size;
  }

  get(key: string): Value | undefined {
    return this.has(key) ? this.table.get(key)?.value : undefined;
  }

  *entries(): MapIterator<[string, Value]> {
    for (const [key, { place, value }] of this.table) {
      if (place >= this.size) return;
      yield [key, value];
    }
  }

  *keys(): MapIterator<string> {
    for (const [key] of this) yield key;
  }

  *values(): MapIterator<Value> {
    for (const [, value] of this) yield value;
  }

  forEach(visit: (value: Value, key: string, map: ReadonlyMap<string, Value>) => void): void {
    for (const [key, value] of this) visit(value, key, this);
  }

  [Symbol.iterator](): MapIterator<[string, Value]> {
    return this.entries();
  }
}

/** A table that holds just the map's entries. Only the newest prefix of a table can go on with that one. */
function tableOf<Value>(map: ReadonlyMap<string, Value>): Table<Value> {
  if (map instanceof Prefix && map.size === map.table.size) return map.table as Table<Value>;
  return new Map([...map].map(([key, value], place) => [key, { place, value }]));
}

/** A map with one more entry, or with another value for one. The given map stays as it is. */
export function withEntry<Value>(
  map: ReadonlyMap<string, Value>,
  key: string,
  value: Value,
): ReadonlyMap<string, Value> {
  if (map.has(key) && map.get(key) === value) return map;
  if (map.size < LARGEST_COPIED || map.has(key)) return new Map(map).set(key, value);
  const table = tableOf(map);
  table.set(key, { place: map.size, value });
  return new Prefix(table, table.size);
}
