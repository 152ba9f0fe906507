// Cypher's equality and its orders, in three-valued logic.
import { spend } from '../../base/work';
import { isNumber, Reference, Structured, type TypeName, typeOf, type Value } from './value';

/** Null is unknown. */
export type Truth = boolean | null;

export function allOf(truths: Truth[]): Truth {
  if (truths.includes(false)) return false;
  return truths.includes(null) ? null : true;
}

export function anyOf(truths: Truth[]): Truth {
  if (truths.includes(true)) return true;
  return truths.includes(null) ? null : false;
}

export const negation = (truth: Truth): Truth => (truth === null ? null : !truth);

/** Cypher's `=`. */
export function equals(a: Value, b: Value): Truth {
  if (a === null || b === null) return null;
  if (typeof a === 'object') spend();
  // Unlike ===, these compare a bigint with a number.
  if (isNumber(a) && isNumber(b)) return a <= b && a >= b;
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && allOf(a.map((item, index) => equals(item, b[index])));
  }
  if (a instanceof Map && b instanceof Map) {
    const sameKeys = a.size === b.size && [...a.keys()].every((key) => b.has(key));
    return sameKeys && allOf([...a].map(([key, item]) => equals(item, b.get(key) ?? null)));
  }
  return typeof a === 'object' && typeof b === 'object' ? groupingKey(a) === groupingKey(b) : a === b;
}

/** Equal for values that DISTINCT, grouping and uniqueness constraints take as one, such as 1 and 1.0. */
export function groupingKey(value: Value): string {
  if (typeof value === 'number' && Number.isInteger(value)) return String(BigInt(value));
  if (typeof value === 'string') return JSON.stringify(value);
  spend();
  if (Array.isArray(value)) return `[${value.map(groupingKey).join()}]`;
  if (value instanceof Structured) return `${value.type}(${value.text})`;
  if (value instanceof Reference) return `${value.typeName}(${value.identity})`;
  if (value instanceof Map) {
    const entries = [...value].map(([key, item]) => `${JSON.stringify(key)}:${groupingKey(item)}`);
    return `{${entries.sort().join()}}`;
  }
  return String(value);
}

/** Neo4j orders strings by code point, JavaScript by UTF-16 unit. UTF-8 bytes agree with Neo4j. */
export const compareStrings = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));

function sign<Ordered>(a: Ordered, b: Ordered): number {
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

/** Negative, zero or positive; null when Cypher cannot order the two, and NaN when every comparison is false. */
function order(a: Value, b: Value): number | null {
  if (isNumber(a) && isNumber(b)) return Number.isNaN(a) || Number.isNaN(b) ? NaN : sign(a, b);
  if (typeof a === 'string' && typeof b === 'string') return compareStrings(a, b);
  if (typeof a === 'boolean' && typeof b === 'boolean') return sign(a, b);
  if (a instanceof Structured && b instanceof Structured && a.type === b.type) {
    return a.type === 'DURATION' || a.type === 'POINT' ? null : sign(a.rank, b.rank);
  }
  return Array.isArray(a) && Array.isArray(b) ? orderLists(a, b, order) : null;
}

function orderLists<R extends number | null>(a: Value[], b: Value[], compare: (a: Value, b: Value) => R): R | number {
  for (let index = 0; index < Math.min(a.length, b.length); index++) {
    const result = compare(a[index], b[index]);
    if (result !== 0) return result;
  }
  return a.length - b.length;
}

/** Cypher's `<`. */
export function lessThan(a: Value, b: Value): Truth {
  const result = order(a, b);
  return result === null ? null : result < 0;
}

/** Cypher's `<=`. Equal durations and points satisfy it, though they have no order. */
export function atMost(a: Value, b: Value): Truth {
  const result = order(a, b);
  if (result !== null) return result <= 0;
  return equals(a, b) === true ? true : null;
}

const SORT_ORDER: TypeName[] = [
  'MAP',
  'NODE',
  'RELATIONSHIP',
  'LIST',
  'PATH',
  'POINT',
  'ZONED DATETIME',
  'LOCAL DATETIME',
  'DATE',
  'ZONED TIME',
  'LOCAL TIME',
  'DURATION',
  'STRING',
  'BOOLEAN',
  'FLOAT',
  'NULL',
];

/** Integers are sorted among the floats. */
const placeOfType = (value: Value): number => SORT_ORDER.indexOf(isNumber(value) ? 'FLOAT' : typeOf(value));

/** The total order of ORDER BY, min() and max(). NaN comes after all other numbers. */
export function sortOrder(a: Value, b: Value): number {
  const byType = placeOfType(a) - placeOfType(b);
  if (byType !== 0) return byType;
  if (Array.isArray(a) && Array.isArray(b)) return orderLists(a, b, sortOrder);
  if (Number.isNaN(a)) return Number.isNaN(b) ? 0 : 1;
  if (Number.isNaN(b)) return -1;
  return order(a, b) ?? groupingKey(a).localeCompare(groupingKey(b), 'en', { numeric: true });
}
