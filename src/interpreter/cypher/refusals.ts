// The failures of expressions that need no value of a surprising type. They abort a run, while any other ValueError
// is one that proofs assume away.
import { spend } from '../../base/work';
import { refusalsOf } from '../../language/values/argument-types';
import { OPERATORS } from '../../language/values/operators';
import { isNumber, isScalar, literalKey, toStored, typeOf, type Value, ValueError } from '../../language/values/value';
import type { RunContext } from './context';

export class ExpressionError extends ValueError {}

const described = (value: Value): string => (value === null ? 'null' : `a value of type ${typeOf(value)}`);

const areAlike = (a: Value, b: Value): boolean => typeOf(a) === typeOf(b) || (isNumber(a) && isNumber(b));

function withParts(value: Value): Value[] {
  const parts = value instanceof Map || Array.isArray(value) ? [...value.values()] : [];
  return [value, ...parts.flatMap(withParts)];
}

/** All that the graph and the parameters hold. */
function givenValues({ graph, bindings }: RunContext): Value[] {
  const stored = graph.entities.flatMap(({ properties }) => [...properties.values()]);
  spend(stored.length);
  return [...stored, ...bindings.values()].flatMap(withParts);
}

/** Leaves out each value that the graph or a parameter holds too, since its type may be the surprise. */
function computedAmong(values: Value[], context: RunContext): Value[] {
  const isPlain = (value: Value): boolean => [value].flat().every(isScalar);
  const keys = new Set(givenValues(context).filter(isPlain).map(literalKey));
  return values.filter((value) => !isPlain(value) || !keys.has(literalKey(value)));
}

/** Why no property can hold a list with these items. Undefined if one can. */
function faultOfItems(items: Value[]): string | undefined {
  const odd = items.find((item) => !isScalar(item));
  if (odd !== undefined) return `holds ${described(odd)}`;
  const other = items.find((item) => !areAlike(item, items[0]));
  return other === undefined ? undefined : `mixes the types ${typeOf(items[0])} and ${typeOf(other)}`;
}

/** The value as the property holds it. */
export function storable(key: string, value: Value, context: RunContext): Value {
  if (key === '') throw new ExpressionError('it writes a property whose name is empty');
  if (isScalar(value)) return value;
  if (!Array.isArray(value)) throw new ExpressionError(`it gives the property ${key} ${described(value)}`);
  const fault = faultOfItems(value) && faultOfItems(computedAmong(value, context));
  if (fault) throw new ExpressionError(`it gives the property ${key} a list that ${fault}`);
  return toStored(value);
}

/** A computed label or type. */
export function expectName(value: Value, context: RunContext): string {
  if (typeof value === 'string' && value !== '') return value;
  const message = `it uses ${value === '' ? 'an empty text' : described(value)} as a label or type`;
  const isSurprise = value !== '' && computedAmong([value], context).length === 0;
  throw isSurprise ? new ValueError(message) : new ExpressionError(message);
}

const TEMPORAL_CONSTRUCTORS = ['date', 'time', 'localtime', 'datetime', 'localdatetime'];
/** A null in any other field of a date or time counts as a field that is left out. */
const REQUIRED_FIELDS = ['epochmillis', 'epochseconds', 'date', 'time', 'datetime', 'timezone'];
const TAKING_NO_NULL = [
  'range',
  'datetime.fromepoch',
  'datetime.fromepochmillis',
  ...TEMPORAL_CONSTRUCTORS.map((name) => `${name}.truncate`),
];
const TAKING_NO_NEGATIVE = ['substring', 'left', 'right', 'round'];

function faultOfArguments(name: string, args: Value[]): string | undefined {
  const [first, ...others] = args;
  if (TAKING_NO_NULL.includes(name) && (name === 'range' ? args : args.slice(0, 2)).includes(null)) return 'null';
  if (name === 'range' && args[2] === 0n) return 'a step of 0';
  if (first === '' && (name === 'substring' || name === 'left')) return undefined;
  if (TAKING_NO_NEGATIVE.includes(name) && !args.includes(null)) {
    return others.some((each) => typeof each === 'bigint' && each < 0n) ? 'a negative number' : undefined;
  }
  if (!(first instanceof Map)) return undefined;
  const isRequired = (key: string): boolean =>
    name === 'duration' || (TEMPORAL_CONSTRUCTORS.includes(name) && REQUIRED_FIELDS.includes(key.toLowerCase()));
  const missing = [...first.keys()].find((key) => first.get(key) === null && isRequired(key));
  return missing === undefined ? undefined : `null for ${missing}`;
}

/** A value of a wrong type, unless it may be computed from a stored value or a parameter of that type. */
function faultOfTypes(name: string, args: Value[], context: RunContext): string | undefined {
  if (args.includes(null)) return undefined;
  const wrong = args.find((arg, index) => refusalsOf(name).at(index)?.(typeOf(arg)));
  if (wrong === undefined) return undefined;
  return givenValues(context).some((given) => areAlike(given, wrong)) ? undefined : described(wrong);
}

/** `name` is that of a function or an operator. */
export function checkArguments(name: string, args: Value[], context: RunContext): void {
  const fault = faultOfArguments(name, args) ?? faultOfTypes(name, args, context);
  if (fault) throw new ExpressionError(`${name in OPERATORS ? name : `${name}()`} is given ${fault}`);
}
