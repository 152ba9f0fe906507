// The functions whose result depends on their arguments alone, with what the prover may assume about each.
import { Unsupported } from '../../base/errors';
import { sortOrder } from './compare';
import {
  abs,
  capitalize,
  construct,
  digest,
  float,
  isEmpty,
  join,
  list,
  orNull,
  range,
  replace,
  replacePattern,
  reverse,
  right,
  size,
  split,
  substring,
  text,
  toBoolean,
  toFloat,
  toInteger,
  toSet,
  toText,
  trimEnd,
  trimStart,
} from './function-bodies';
import { OPERATORS, type ValueOperator } from './operators';
import { CONSTRUCTORS, hasDate, hasTime } from './structured';
import { asList, STRUCTURED_TYPES, type StructuredType, type TypeName, type Value } from './value';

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

type Facts = Omit<PureFunction, 'name' | 'evaluate'>;

const strict = (...returns: TypeName[]): Facts => ({ returns, nulls: 'strict' });
const conversionTo = (type: TypeName): Facts => ({ returns: [type], nulls: 'partial', keeps: type });
const LIST_WITH_NULLS: Facts = { ...strict('LIST'), mayNest: true };

const onFloat = (compute: (x: number) => number) => (value: Value) => compute(float(value));
const onEachItem = (convert: (value: Value) => Value) => (value: Value) => list(value).map(orNull(convert));

/** `compute` handles these numbers of arguments. It is given a null only if the facts make no promise about nulls. */
function define(name: string, facts: Facts, arities: number[], compute: (...args: Value[]) => Value): PureFunction {
  const evaluate = (args: Value[]): Value => {
    if (!arities.includes(args.length)) throw new Unsupported(`${name}() with ${args.length} arguments`);
    return facts.nulls !== 'any' && args.includes(null) ? null : compute(...args);
  };
  return { name, ...facts, evaluate };
}

function defineConstructor(type: StructuredType): PureFunction {
  const facts: Facts = { returns: [type], nulls: type === 'POINT' ? 'partial' : 'strict' };
  return define(CONSTRUCTORS[type], facts, [1], (value) => construct(type, value));
}

const DEFINITIONS: PureFunction[] = [
  // Strings
  define('toLower', strict('STRING'), [1], (value) => text(value).toLowerCase()),
  define('toUpper', strict('STRING'), [1], (value) => text(value).toUpperCase()),
  define('trim', strict('STRING'), [1], (value) => trimEnd(trimStart(value))),
  define('ltrim', strict('STRING'), [1], trimStart),
  define('rtrim', strict('STRING'), [1], trimEnd),
  define('replace', strict('STRING'), [3], replace),
  define('substring', strict('STRING'), [2, 3], substring),
  define('left', strict('STRING'), [2], (value, count) => substring(value, 0n, count)),
  define('right', strict('STRING'), [2], right),
  define('split', strict('LIST'), [2], split),

  // Lists
  define('reverse', strict('STRING', 'LIST'), [1], reverse),
  define('size', { ...strict('INTEGER'), minimum: 0n }, [1], size),
  define('isEmpty', strict('BOOLEAN'), [1], isEmpty),
  define('head', { nulls: 'partial' }, [1], (value) => list(value).at(0) ?? null),
  define('last', { nulls: 'partial' }, [1], (value) => list(value).at(-1) ?? null),
  define('tail', strict('LIST'), [1], (value) => asList(value).slice(1)),
  define('range', strict('LIST'), [2, 3], range),

  // Conversions
  define('toString', { ...strict('STRING'), keeps: 'STRING' }, [1], toText),
  define('toInteger', conversionTo('INTEGER'), [1], toInteger),
  define('toFloat', conversionTo('FLOAT'), [1], toFloat),
  define('toBoolean', conversionTo('BOOLEAN'), [1], toBoolean),
  define('toStringOrNull', conversionTo('STRING'), [1], orNull(toText)),
  define('toIntegerOrNull', conversionTo('INTEGER'), [1], orNull(toInteger)),
  define('toFloatOrNull', conversionTo('FLOAT'), [1], orNull(toFloat)),
  define('toBooleanOrNull', conversionTo('BOOLEAN'), [1], orNull(toBoolean)),
  define('toStringList', LIST_WITH_NULLS, [1], onEachItem(toText)),
  define('toIntegerList', LIST_WITH_NULLS, [1], onEachItem(toInteger)),
  define('toFloatList', LIST_WITH_NULLS, [1], onEachItem(toFloat)),
  ...STRUCTURED_TYPES.map(defineConstructor),

  // Numbers. `|| 0` turns NaN into 0, and `+ 0` does so with -0.
  define('abs', { ...strict('INTEGER', 'FLOAT'), minimum: 0n }, [1], abs),
  define('sign', strict('INTEGER'), [1], (value) => BigInt(Math.sign(float(value)) || 0)),
  define('ceil', strict('FLOAT'), [1], onFloat(Math.ceil)),
  define('floor', strict('FLOAT'), [1], onFloat(Math.floor)),
  define('round', strict('FLOAT'), [1], (value) => Math.round(float(value)) + 0),
  define('sqrt', { ...strict('FLOAT'), minimum: 0n }, [1], onFloat(Math.sqrt)),

  // APOC
  define('apoc.text.join', strict('STRING'), [2], join),
  define('apoc.text.capitalize', strict('STRING'), [1], capitalize),
  define('apoc.text.replace', strict('STRING'), [3], replacePattern),
  define('apoc.text.regreplace', strict('STRING'), [3], replacePattern),
  define('apoc.coll.toSet', strict('LIST'), [1], toSet),
  define('apoc.coll.sort', { returns: ['LIST'], nulls: 'any' }, [1], (value) => asList(value).toSorted(sortOrder)),
  define('apoc.util.md5', strict('STRING'), [1], digest('md5')),
  define('apoc.util.sha1', strict('STRING'), [1], digest('sha1')),
  define('apoc.util.sha256', strict('STRING'), [1], digest('sha256')),
];

/** By name, in lower case. An opaque function joins them when it is first asked for, so that it is one object. */
const FUNCTIONS = new Map(DEFINITIONS.map((each) => [each.name.toLowerCase(), each]));

const ALIASES = new Map([
  ['lower', 'tolower'],
  ['upper', 'toupper'],
  ['btrim', 'trim'],
  ['toint', 'tointeger'],
  ['char_length', 'size'],
  ['character_length', 'size'],
]);

/** Functions that graphmig cannot compute, but whose results depend on their arguments alone. */
const OPAQUE = [
  /^apoc\.(text|coll|map|convert|number|math|bitwise|hashing|temporal|util\.sha)/,
  /^apoc\.date\.(format|parse|convert|add|field|to|from)/,
  /^(duration\.|point\.|vector|coll\.)/,
  /^(date|time|datetime|localdatetime|localtime)\.(truncate|fromepoch)/,
  /^(a?(sin|cos|tan)|exp|log|log10|normalize|valuetype)$/,
];

/** Among those, the ones that depend on chance or search the graph. */
const IMPURE = /random|shuffle|fromnodes|fingerprintgraph/;

/** Those that look at the labels or properties of a node or relationship in their arguments. */
export const ENTITY_READERS =
  /^(apoc\.(map\.|hashing\.|convert\.(to(sorted)?json|tomap|getjson)|text\.(tocypher|format)|coll\.sort(nodes|maps|multi))|point$)/;

const isOpaque = (name: string): boolean => OPAQUE.some((each) => each.test(name)) && !IMPURE.test(name);

function opaqueFunction(name: string): PureFunction {
  const evaluate = (): never => {
    throw new Unsupported(`the function ${name}()`);
  };
  return { name, nulls: 'any', mayNest: true, evaluate };
}

/** `name` is in lower case. */
export function pureFunction(name: string): PureFunction | undefined {
  if (!FUNCTIONS.has(name) && isOpaque(name)) FUNCTIONS.set(name, opaqueFunction(name));
  return FUNCTIONS.get(ALIASES.get(name) ?? name);
}

export const UUID_FUNCTIONS = new Set(['randomuuid', 'apoc.create.uuid']);

/** The type of the current time that a call such as `datetime()` returns; undefined for other calls. */
export function clockType(name: string, argumentCount: number): StructuredType | 'INTEGER' | undefined {
  if (argumentCount > 0) return undefined;
  if (name === 'timestamp') return 'INTEGER';
  const constructor = name.replace(/\.(transaction|statement)$/, '');
  return STRUCTURED_TYPES.find((type) => CONSTRUCTORS[type] === constructor && (hasDate(type) || hasTime(type)));
}

/** Null unless both sides are strings. */
const STRING_TEST: Facts = { returns: ['BOOLEAN'], nulls: 'partial' };

const OPERATOR_FACTS: Record<ValueOperator, Facts> = {
  '+': { nulls: 'strict' },
  '||': { nulls: 'strict' },
  '-': { nulls: 'strict' },
  '*': { nulls: 'strict' },
  '/': { nulls: 'strict' },
  '%': { nulls: 'strict' },
  '^': strict('FLOAT'),
  IN: { returns: ['BOOLEAN'], nulls: 'any' },
  'STARTS WITH': STRING_TEST,
  'ENDS WITH': STRING_TEST,
  CONTAINS: STRING_TEST,
  '=~': STRING_TEST,
};

export const OPERATOR_FUNCTIONS = new Map(
  Object.entries(OPERATORS).map(([name, operator]): [string, PureFunction] => [
    name,
    { name, ...OPERATOR_FACTS[name as ValueOperator], evaluate: ([a, b]) => operator(a, b) },
  ]),
);
