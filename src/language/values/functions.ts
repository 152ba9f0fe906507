// The functions whose result depends on their arguments alone, with what the prover may assume about each.
import { createHash } from 'node:crypto';
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { spend } from '../../base/work';
import { groupingKey, sortOrder } from './compare';
import { OPERATORS, sharedPattern } from './operators';
import { printFloat } from './print';
import { atInstant, CONSTRUCTORS, parseStructured, pointAt } from './structured';
import {
  asList,
  checkedInteger,
  isNumber,
  isScalar,
  Structured,
  STRUCTURED_TYPES,
  type StructuredType,
  type TypeName,
  type Value,
  ValueError,
  wrongType,
} from './value';

export interface PureFunction {
  name: string;
  /** The types of a result that is not null; any, if absent. */
  returns?: TypeName[];
  /** 'strict': null exactly when an argument is null. 'partial': at least then. 'any': no promise. */
  nulls: 'strict' | 'partial' | 'any';
  /** Arguments of this type come back unchanged. */
  keeps?: TypeName;
  /** It can make a map, or a list that holds lists or nulls, out of plain values. */
  mayNest?: boolean;
  /** The least result. */
  minimum?: bigint;
  /** Throws ValueError where Neo4j would fail, and Unsupported where graphmig does not know. */
  evaluate(args: Value[]): Value;
}

const text = (value: Value): string => (typeof value === 'string' ? value : wrongType(value, 'a string'));
const float = (value: Value): number => (isNumber(value) ? Number(value) : wrongType(value, 'a number'));
const integer = (value: Value): bigint => (typeof value === 'bigint' ? value : wrongType(value, 'an integer'));
const list = (value: Value): Value[] => (Array.isArray(value) ? value : wrongType(value, 'a list'));

function length(value: Value): number {
  if (integer(value) < 0n) throw new ValueError('a length cannot be negative');
  return Number(value);
}

const WHITESPACE = '[\\t-\\r\\x1c-\\x20\\u1680\\u2000-\\u2006\\u2008-\\u200a\\u2028\\u2029\\u205f\\u3000]+';
const trimStart = (value: Value): string => text(value).replace(new RegExp(`^${WHITESPACE}`), '');
const trimEnd = (value: Value): string => text(value).replace(new RegExp(`${WHITESPACE}$`), '');

function toText(value: Value): Value {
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

function toInteger(value: Value): Value {
  const number = typeof value === 'string' ? readNumber(value) : value;
  if (number === null) return null;
  if (typeof number === 'bigint' || typeof number === 'boolean') return checkedInteger(BigInt(number));
  if (!Number.isFinite(float(number))) throw new ValueError('not a finite number');
  return checkedInteger(BigInt(Math.trunc(float(number))));
}

function toFloat(value: Value): Value {
  const number = typeof value === 'string' ? readNumber(value) : value;
  return number === null ? null : float(number);
}

function toBoolean(value: Value): Value {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'bigint') return value !== 0n;
  const word = text(value).trim().toLowerCase();
  return word === 'true' ? true : word === 'false' ? false : null;
}

const orNull = (convert: (value: Value) => Value) => (value: Value) => {
  try {
    return isScalar(value) ? convert(value) : null;
  } catch (error) {
    if (error instanceof ValueError) return null;
    throw error;
  }
};

function range(first: Value, last: Value, by: Value = 1n): Value {
  const [start, end, step] = [first, last, by].map(integer);
  if (step === 0n) throw new ValueError('the step of a range cannot be 0');
  if ((end - start) / step > LIMITS.values.rangeItems) throw new Unsupported('a range this long');
  spend(Math.max(Number((end - start) / step), 0));
  const items = [];
  for (let item = start; step > 0n ? item <= end : item >= end; item += step) items.push(item);
  return items;
}

/** In milliseconds, for the forms of a date or time that start from another, or from the epoch. */
function instantOf(type: StructuredType, value: Value): number | undefined {
  if (value instanceof Structured && value.type.endsWith('DATETIME') && type.includes('DATE')) return value.rank;
  if (type !== 'ZONED DATETIME' || !(value instanceof Map) || value.size !== 1) return undefined;
  const [[unit, amount]] = value;
  const scale = { epochMillis: 1, epochSeconds: 1000 }[unit];
  return scale && Number(integer(amount)) * scale;
}

function construct(type: StructuredType, value: Value): Value {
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

function replace(value: Value, search: Value, by: Value): Value {
  return text(value).replaceAll(text(search), () => text(by));
}

function substring(value: Value, start: Value, size?: Value): Value {
  return [...text(value)].slice(length(start), size === undefined ? undefined : length(start) + length(size)).join('');
}

function size(value: Value): bigint {
  return BigInt(typeof value === 'string' ? [...value].length : list(value).length);
}

function abs(value: Value): Value {
  return typeof value === 'bigint' ? checkedInteger(value < 0n ? -value : value) : Math.abs(float(value));
}

function reverse(value: Value): Value {
  return typeof value === 'string' ? [...value].reverse().join('') : list(value).toReversed();
}

function replacePattern(value: Value, pattern: Value, by: Value): Value {
  if (/[$\\]/.test(text(by))) throw new Unsupported('a replacement that refers to groups');
  return text(value).replace(
    sharedPattern(text(pattern), text(value), (body) => body, 'g'),
    text(by),
  );
}

const digest = (algorithm: string) => (value: Value) =>
  createHash(algorithm).update(list(value).map(text).join('')).digest('hex');

type Facts = Omit<PureFunction, 'name' | 'evaluate'>;
const strict = (...returns: TypeName[]): Facts => ({ returns, nulls: 'strict' });
const partial = (type: TypeName): Facts => ({ returns: [type], nulls: 'partial', keeps: type });
const onFloat = (compute: (x: number) => number) => (value: Value) => compute(float(value));

/** Name, facts, the numbers of arguments that `compute` handles, and the function on arguments that are not null. */
const DEFINITIONS: [string, Facts, number[], (...args: Value[]) => Value][] = [
  ['toLower', strict('STRING'), [1], (value) => text(value).toLowerCase()],
  ['toUpper', strict('STRING'), [1], (value) => text(value).toUpperCase()],
  ['trim', strict('STRING'), [1], (value) => trimEnd(trimStart(value))],
  ['ltrim', strict('STRING'), [1], trimStart],
  ['rtrim', strict('STRING'), [1], trimEnd],
  ['replace', strict('STRING'), [3], replace],
  ['substring', strict('STRING'), [2, 3], substring],
  ['left', strict('STRING'), [2], (value, count) => substring(value, 0n, count)],
  ['right', strict('STRING'), [2], (value, count) => reverse(substring(reverse(text(value)), 0n, count))],
  ['split', strict('LIST'), [2], (value, by) => (text(by) === '' ? [...text(value)] : text(value).split(text(by)))],
  ['reverse', strict('STRING', 'LIST'), [1], reverse],
  ['size', { ...strict('INTEGER'), minimum: 0n }, [1], size],
  ['isEmpty', strict('BOOLEAN'), [1], (value) => (value instanceof Map ? value.size === 0 : size(value) === 0n)],
  ['head', { nulls: 'partial' }, [1], (value) => list(value).at(0) ?? null],
  ['last', { nulls: 'partial' }, [1], (value) => list(value).at(-1) ?? null],
  ['tail', strict('LIST'), [1], (value) => asList(value).slice(1)],
  ['range', strict('LIST'), [2, 3], range],
  ['toString', { ...strict('STRING'), keeps: 'STRING' }, [1], toText],
  ['toInteger', partial('INTEGER'), [1], toInteger],
  ['toFloat', partial('FLOAT'), [1], toFloat],
  ['toBoolean', partial('BOOLEAN'), [1], toBoolean],
  ['toStringOrNull', partial('STRING'), [1], orNull(toText)],
  ['toIntegerOrNull', partial('INTEGER'), [1], orNull(toInteger)],
  ['toFloatOrNull', partial('FLOAT'), [1], orNull(toFloat)],
  ['toBooleanOrNull', partial('BOOLEAN'), [1], orNull(toBoolean)],
  ['abs', { ...strict('INTEGER', 'FLOAT'), minimum: 0n }, [1], abs],
  ['sign', strict('INTEGER'), [1], (value) => BigInt(Math.sign(float(value)) || 0)],
  ['ceil', strict('FLOAT'), [1], onFloat(Math.ceil)],
  ['floor', strict('FLOAT'), [1], onFloat(Math.floor)],
  ['round', strict('FLOAT'), [1], onFloat((x) => Math.round(x) + 0)],
  ['toStringList', { ...strict('LIST'), mayNest: true }, [1], (value) => list(value).map(orNull(toText))],
  ['toIntegerList', { ...strict('LIST'), mayNest: true }, [1], (value) => list(value).map(orNull(toInteger))],
  ['toFloatList', { ...strict('LIST'), mayNest: true }, [1], (value) => list(value).map(orNull(toFloat))],
  ['apoc.text.join', strict('STRING'), [2], (items, by) => list(items).map(text).join(text(by))],
  [
    'apoc.text.capitalize',
    strict('STRING'),
    [1],
    (value) => text(value).replace(/^\p{Ll}/u, (first) => first.toUpperCase()),
  ],
  ['apoc.text.replace', strict('STRING'), [3], replacePattern],
  ['apoc.text.regreplace', strict('STRING'), [3], replacePattern],
  [
    'apoc.coll.toSet',
    strict('LIST'),
    [1],
    (value) => [...new Map(list(value).map((item) => [groupingKey(item), item])).values()],
  ],
  ['apoc.coll.sort', { returns: ['LIST'], nulls: 'any' }, [1], (value) => asList(value).toSorted(sortOrder)],
  ['apoc.util.md5', strict('STRING'), [1], digest('md5')],
  ['apoc.util.sha1', strict('STRING'), [1], digest('sha1')],
  ['apoc.util.sha256', strict('STRING'), [1], digest('sha256')],
  ['sqrt', { ...strict('FLOAT'), minimum: 0n }, [1], onFloat(Math.sqrt)],
  ...STRUCTURED_TYPES.map((type): (typeof DEFINITIONS)[number] => [
    CONSTRUCTORS[type],
    { returns: [type], nulls: type === 'POINT' ? 'partial' : 'strict' },
    [1],
    (value) => construct(type, value),
  ]),
];

const FUNCTIONS = new Map(
  DEFINITIONS.map(([name, facts, arities, compute]): [string, PureFunction] => {
    const evaluate = (args: Value[]): Value => {
      if (!arities.includes(args.length)) throw new Unsupported(`${name}() with ${args.length} arguments`);
      return facts.nulls !== 'any' && args.includes(null) ? null : compute(...args);
    };
    return [name.toLowerCase(), { name, ...facts, evaluate }];
  }),
);

const ALIASES = new Map([
  ['lower', 'tolower'],
  ['upper', 'toupper'],
  ['btrim', 'trim'],
  ['toint', 'tointeger'],
  ['char_length', 'size'],
  ['character_length', 'size'],
]);

/** Functions that graphmig cannot compute, but whose results depend on their arguments alone. */
const OPAQUE =
  /^(apoc\.(text|coll|map|convert|number|math|bitwise|hashing|temporal|util\.sha|date\.(format|parse|convert|add|field|to|from))|duration\.|point\.|vector|coll\.|(date|time|datetime|localdatetime|localtime)\.(truncate|fromepoch)|(a?(sin|cos|tan)|exp|log|log10|normalize|valuetype)$)/;

/** `name` is in lower case. */
export function pureFunction(name: string): PureFunction | undefined {
  if (!FUNCTIONS.has(name) && OPAQUE.test(name) && !/random|shuffle/.test(name)) {
    const evaluate = (): never => {
      throw new Unsupported(`the function ${name}()`);
    };
    FUNCTIONS.set(name, { name, nulls: 'any', mayNest: true, evaluate });
  }
  return FUNCTIONS.get(ALIASES.get(name) ?? name);
}

export const UUID_FUNCTIONS = new Set(['randomuuid', 'apoc.create.uuid']);

/** The type of the current time that a call such as `datetime()` returns; undefined for other calls. */
export function clockType(name: string, argumentCount: number): StructuredType | 'INTEGER' | undefined {
  if (argumentCount > 0) return undefined;
  if (name === 'timestamp') return 'INTEGER';
  const constructor = name.replace(/\.(transaction|statement)$/, '');
  return STRUCTURED_TYPES.find((type) => CONSTRUCTORS[type] === constructor && /DATE|TIME/.test(type));
}

export const OPERATOR_FUNCTIONS = new Map(
  Object.entries(OPERATORS).map(([name, operator]): [string, PureFunction] => {
    const isTest = /^[A-Z]|~/.test(name);
    const nulls = name === 'IN' ? 'any' : isTest ? 'partial' : 'strict';
    const returns = isTest ? (['BOOLEAN'] as const) : name === '^' ? (['FLOAT'] as const) : undefined;
    return [name, { name, nulls, returns: returns && [...returns], evaluate: ([a, b]) => operator(a, b) }];
  }),
);
