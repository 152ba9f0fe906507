// Values that are worth trying when a search needs a real one.
import { LIMITS } from '../../base/limits';
import { sampleOf } from './structured';
import { literalKey, type Value } from './value';

/** Values on which the common functions collide, or give null. */
const TRICKY: Value[] = [
  null,
  'ada',
  'Ada',
  ' ada',
  1n,
  '1',
  'a',
  'ab',
  'bc',
  'c',
  'unknown',
  '',
  0n,
  2n,
  -1n,
  1.5,
  true,
  'a,a',
  ['a'],
  [],
  'true',
  '2024-01-15',
  sampleOf('DATE', 0),
  1e-20,
  2e-20,
];

export function distinct(values: Value[]): Value[] {
  const byKey = new Map(values.map((value) => [literalKey(value), value]));
  return [...byKey.values()];
}

function neighbours(value: Value): Value[] {
  if (typeof value === 'bigint') return [value, value - 1n, value + 1n];
  if (typeof value === 'string') return [value, value.toUpperCase(), value.toLowerCase(), `${value}a`, `a${value}`];
  return [value];
}

/** The tricky values, and those near the given ones. */
export function paletteFor(named: Value[]): Value[] {
  const near = distinct(named.filter((value) => value !== null && !(value instanceof Map)))
    .slice(0, LIMITS.search.namedValues)
    .flatMap(neighbours);
  return distinct([...TRICKY, ...near]);
}
