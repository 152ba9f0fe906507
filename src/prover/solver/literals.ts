// Gives the values that a problem names their SMT-LIB form, and turns the values of a model back into Cypher's.
import { LIMITS } from '../../base/limits';
import { compareStrings, groupingKey } from '../../language/values/compare';
import { atInstant, sampleOf } from '../../language/values/structured';
import {
  isNumber,
  isScalar,
  literalKey,
  SCALAR_TYPES,
  type ScalarType,
  Structured,
  STRUCTURED_TYPES,
  TEMPORAL_TYPES,
  typeOf,
  type Value,
} from '../../language/values/value';
import { EMPTY_LIST, itemsCode, OTHER_TYPES } from './prelude';
import { type SExpression, toNumber } from './s-expression';

export const integer = (value: bigint | number): string => (value < 0 ? `(- ${-value})` : String(value));

/** Exactly, as a fraction. */
export function real(value: number): string {
  if (value < 0) return `(- ${real(-value)})`;
  let scaled = value;
  let denominator = 1n;
  while (!Number.isInteger(scaled)) {
    scaled = scaled * 2;
    denominator = denominator * 2n;
  }
  return denominator === 1n ? `${BigInt(scaled)}.0` : `(/ ${BigInt(scaled)}.0 ${denominator}.0)`;
}

const isTemporal = (type: string): boolean => TEMPORAL_TYPES.some((each) => each === type);
const DAY_MS = 86_400_000;

/** Counts from 0 in the order of first sight. */
function numberIn(table: Map<string, number>, key: string): number {
  const number = table.get(key) ?? table.size;
  table.set(key, number);
  return number;
}

/** The type of all the items, if that is one scalar type. */
function itemTypeOf(list: Value[]): ScalarType | undefined {
  const isUniform = list.every((item) => isScalar(item) && typeOf(item) === typeOf(list[0]));
  return isUniform ? (typeOf(list[0]) as ScalarType) : undefined;
}

function sampleValue(type: ScalarType, index: number): Value {
  if (type === 'STRING') return `#${index}`;
  if (type === 'BOOLEAN') return index % 2 === 0;
  if (type === 'INTEGER') return BigInt(index);
  if (type === 'FLOAT') return index + 0.5;
  return sampleOf(type, index);
}

export class Literals {
  private readonly strings: string[];
  private readonly places: Map<string, number>;
  /** Lists that are equal in Cypher, such as [1] and [1.0], have one class. */
  private readonly classes = new Map<string, number>([[groupingKey([]), 0]]);
  /** Tells apart the values that are not written alike. */
  private readonly variants = new Map<string, number>();
  /** Numbers the values of a model that the problem does not name. */
  private readonly invented = new Map<string, number>();

  constructor(private readonly values: Value[]) {
    this.strings = [...new Set(values.filter((value) => typeof value === 'string'))].sort(compareStrings);
    this.places = new Map(this.strings.map((text, index) => [text, index]));
  }

  /** The numbers that floats hold exactly, in ascending order. */
  get roundingPoints(): string[] {
    const numbers = [0, ...this.values.filter(isNumber).map(Number)];
    return [...new Set(numbers)]
      .slice(0, LIMITS.solver.roundingPoints)
      .sort((a, b) => a - b)
      .map(real);
  }

  encode(value: Value): string {
    if (value === null) return 'null';
    if (typeof value === 'boolean') return `(bool ${value})`;
    if (typeof value === 'bigint') return `(int ${integer(value)})`;
    if (typeof value === 'number') return `(float ${real(value)})`;
    if (typeof value === 'string') return `(text ${this.places.get(value)}.0 0)`;
    const variant = numberIn(this.variants, literalKey(value));
    if (Array.isArray(value)) return this.encodeList(value, variant);
    const rank = value instanceof Structured && isTemporal(value.type) ? value.rank : variant;
    return `(other ${OTHER_TYPES.indexOf(typeOf(value))} ${real(rank)})`;
  }

  private encodeList(list: Value[], variant: number): string {
    const listClass = numberIn(this.classes, groupingKey(list));
    if (list.length === 0) return `(list ${listClass} ${EMPTY_LIST})`;
    const type = itemTypeOf(list);
    // A mixed list gets a code of its own, past those of the types.
    const items = type ? itemsCode(type) : SCALAR_TYPES.length + 1 + variant;
    return `(list ${listClass} ${items})`;
  }

  /** Values that the problem does not name come out distinct, and roughly in the model's order. */
  decode(expression: SExpression): Value {
    if (typeof expression === 'string') return null;
    const [constructor, first, second] = expression;
    const serial = (): number => numberIn(this.invented, JSON.stringify(expression));
    switch (constructor) {
      case 'bool':
        return first === 'true';
      case 'int':
        return typeof first === 'string' ? BigInt(first) : -BigInt(first[1] as string);
      case 'float':
        return toNumber(first);
      case 'text':
        return this.decodeText(toNumber(first), serial);
      case 'list':
        return this.decodeList(toNumber(first), toNumber(second), serial);
      default:
        return this.decodeOther(toNumber(first), toNumber(second), serial);
    }
  }

  private decodeText(place: number, serial: () => number): string {
    const below = this.strings[Math.min(Math.floor(place), this.strings.length - 1)] ?? '';
    return this.strings[place] ?? `${below}#${serial()}`;
  }

  private decodeList(listClass: number, items: number, serial: () => number): Value {
    const known = this.values.find(
      (value) => Array.isArray(value) && this.classes.get(groupingKey(value)) === listClass,
    );
    if (known) return known;
    if (items === EMPTY_LIST) return [];
    return [sampleValue(SCALAR_TYPES[items - 1] ?? 'STRING', serial())];
  }

  private decodeOther(kind: number, rank: number, serial: () => number): Value {
    const type = STRUCTURED_TYPES[kind];
    if (!type) return new Map();
    const known = this.values.find(
      (value) => value instanceof Structured && this.encode(value) === `(other ${kind} ${real(rank || 0)})`,
    );
    if (known) return known;
    const instant = Math.round(rank) * (type === 'DATE' ? DAY_MS : 1);
    const isInstant = isTemporal(type) && Math.abs(instant) < LIMITS.solver.instantMilliseconds;
    return isInstant ? atInstant(type, instant) : sampleOf(type, serial());
  }
}
