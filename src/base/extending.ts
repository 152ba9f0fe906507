// Scopes and rows are extended one name at a time and never changed. One statement of seed data can name thousands of
// nodes, and a copy for each name would take quadratic time and memory.

const LARGEST_COPIED = 32;

/** The first `size` entries of a table that only grows. */
class Prefix<Value> implements ReadonlyMap<string, Value> {
  constructor(
    readonly table: Map<string, { place: number; value: Value }>,
    readonly size: number,
  ) {}

  has(key: string): boolean {
    return (this.table.get(key)?.place ?? Infinity) < this.size;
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

/** A map with one more entry, or with another value for one. The given map stays as it is. */
export function withEntry<Value>(
  map: ReadonlyMap<string, Value>,
  key: string,
  value: Value,
): ReadonlyMap<string, Value> {
  if (map.has(key) && map.get(key) === value) return map;
  if (map.size < LARGEST_COPIED || map.has(key)) return new Map(map).set(key, value);
  const isNewest = map instanceof Prefix && map.size === map.table.size;
  const table = isNewest
    ? (map as Prefix<Value>).table
    : new Map([...map].map(([name, own], place) => [name, { place, value: own }]));
  return new Prefix(table.set(key, { place: map.size, value }), map.size + 1);
}
