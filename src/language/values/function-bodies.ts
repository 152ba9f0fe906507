// What Cypher's functions compute, on arguments that are not null. functions.ts gives them their names.
// Each throws ValueError where Neo4j would fail, and Unsupported where graphmig does not know.
import { createHash } from 'node:crypto';
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { spend } from '../../base/work';
import { groupingKey } from './compare';
import { sharedPattern } from './operators';
import { printFloat } from './print';
import { atInstant, CONSTRUCTORS, hasDate, hasTime, parseStructured, pointAt } from './structured';
import {
  checkedInteger,
  isNumber,
  isScalar,
  Structured,
  type StructuredType,
  type Value,
  ValueError,
  wrongType,
} from './value';

export const text = (value: Value): string => (typeof value === 'string' ? value : wrongType(value, 'a string'));
export const float = (value: Value): number => (isNumber(value) ? Number(value) : wrongType(value, 'a number'));
const integer = (value: Value): bigint => (typeof value === 'bigint' ? value : wrongType(value, 'an integer'));
export const list = (value: Value): Value[] => (Array.isArray(value) ? value : wrongType(value, 'a list'));

function length(value: Value): number {
  if (integer(value) < 0n) throw new ValueError('a length cannot be negative');
  return Number(value);
}

const WHITESPACE = '[\\t-\\r\\x1c-\\x20\\u1680\\u2000-\\u2006\\u2008-\\u200a\\u2028\\u2029\\u205f\\u3000]+';
export const trimStart = (value: Value): string => text(value).replace(new RegExp(`^${WHITESPACE}`), '');
export const trimEnd = (value: Value): string => text(value).replace(new RegExp(`${WHITESPACE}$`), '');

export function toText(value: Value): Value {
  if (typeof value === 'number') return printFloat(value);
  if (value instanceof Structured && value.type !== 'POINT') return value.text;
  if (typeof value === 'object') throw new Unsupported('toString() of a list, map or point');
  return String(value);
}

/** Neo4j versions differ on padded numbers, so those are left undecided. */
function readNumber(value: string): bigint | number | null {
  if (/^[+-]?\d+$/.test(value)) return BigInt(value);
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(value)) return Number(value);
  if (/^\s*[+-]?(\.?\d[\d.e+-]*[fd]?|NaN|Infinity|0x.*)\s*$/i.test(value)) throw new Unsupported(`reading '${value}'`);
  return null;
}

export function toInteger(value: Value): Value {
  const number = typeof value === 'string' ? readNumber(value) : value;
  if (number === null) return null;
  if (typeof number === 'bigint' || typeof number === 'boolean') return checkedInteger(BigInt(number));
  if (!Number.isFinite(float(number))) throw new ValueError('not a finite number');
  return checkedInteger(BigInt(Math.trunc(float(number))));
}

export function toFloat(value: Value): Value {
  const number = typeof value === 'string' ? readNumber(value) : value;
  return number === null ? null : float(number);
}

export function toBoolean(value: Value): Value {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'bigint') return value !== 0n;
  const word = text(value).trim().toLowerCase();
  if (word === 'true') return true;
  return word === 'false' ? false : null;
}

/** The conversion, with null in the place of a failure. */
export function orNull(convert: (value: Value) => Value): (value: Value) => Value {
  return (value) => {
    try {
      return isScalar(value) ? convert(value) : null;
    } catch (error) {
      if (error instanceof ValueError) return null;
      throw error;
    }
  };
}

export function range(first: Value, last: Value, by: Value = 1n): Value {
  const [start, end, step] = [first, last, by].map(integer);
  if (step === 0n) throw new ValueError('the step of a range cannot be 0');
  const steps = (end - start) / step;
  if (steps > LIMITS.values.rangeItems) throw new Unsupported('a range this long');
  spend(Math.max(Number(steps), 0));
  const items = [];
  const isWithin = (item: bigint): boolean => (step > 0n ? item <= end : item >= end);
  for (let item = start; isWithin(item); item += step) items.push(item);
  return items;
}

/** In milliseconds, for the forms of a date or time that start from another, or from the epoch. */
function instantOf(type: StructuredType, value: Value): number | undefined {
  if (value instanceof Structured && hasDate(value.type) && hasTime(value.type) && hasDate(type)) return value.rank;
  if (type !== 'ZONED DATETIME' || !(value instanceof Map) || value.size !== 1) return undefined;
  const [[unit, amount]] = value;
  if (unit === 'epochMillis') return Number(integer(amount));
  return unit === 'epochSeconds' ? Number(integer(amount)) * 1000 : undefined;
}

export function construct(type: StructuredType, value: Value): Value {
  if (value instanceof Structured && value.type === type) return value;
  if (typeof value === 'string' && type !== 'POINT') return parseStructured(type, value);
  if (type === 'POINT' && value instanceof Map && [...value.keys()].sort().join() === 'x,y') {
    const x = value.get('x') ?? null;
    const y = value.get('y') ?? null;
    return x === null || y === null ? null : pointAt(float(x), float(y));
  }
  const instant = instantOf(type, value);
  if (instant !== undefined && Math.abs(instant) < LIMITS.values.instantMilliseconds) return atInstant(type, instant);
  throw new Unsupported(`this form of ${CONSTRUCTORS[type]}()`);
}

export function replace(value: Value, search: Value, by: Value): Value {
  return text(value).replaceAll(text(search), () => text(by));
}

export function substring(value: Value, start: Value, size?: Value): Value {
  // Neo4j does not look at the numbers if the text is empty.
  if (value === '') return '';
  const characters = [...text(value)];
  const from = length(start);
  const to = size === undefined ? undefined : from + length(size);
  return characters.slice(from, to).join('');
}

export function right(value: Value, count: Value): Value {
  const backwards = reverse(text(value));
  return reverse(substring(backwards, 0n, BigInt(length(count))));
}

export function split(value: Value, by: Value): Value {
  const separator = text(by);
  return separator === '' ? [...text(value)] : text(value).split(separator);
}

export const join = (items: Value, by: Value): Value => list(items).map(text).join(text(by));

export const capitalize = (value: Value): Value => text(value).replace(/^\p{Ll}/u, (first) => first.toUpperCase());

export function size(value: Value): bigint {
  return BigInt(typeof value === 'string' ? [...value].length : list(value).length);
}

export const isEmpty = (value: Value): boolean => (value instanceof Map ? value.size === 0 : size(value) === 0n);

export function toSet(value: Value): Value {
  const byKey = new Map(list(value).map((item) => [groupingKey(item), item]));
  return [...byKey.values()];
}

export function abs(value: Value): Value {
  if (typeof value !== 'bigint') return Math.abs(float(value));
  return checkedInteger(value < 0n ? -value : value);
}

export function reverse(value: Value): Value {
  return typeof value === 'string' ? [...value].reverse().join('') : list(value).toReversed();
}

export function replacePattern(value: Value, pattern: Value, by: Value): Value {
  if (/[$\\]/.test(text(by))) throw new Unsupported('a replacement that refers to groups');
  const subject = text(value);
  const expression = sharedPattern(text(pattern), subject, (body) => body, 'g');
  return subject.replace(expression, text(by));
}

export function digest(algorithm: string): (value: Value) => Value {
  return (value) => createHash(algorithm).update(list(value).map(text).join('')).digest('hex');
}
