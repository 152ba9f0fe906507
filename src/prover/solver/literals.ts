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

export type Expression = string | Expression[];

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

function toNumber(expression: Expression): number {
  if (typeof expression === 'string') return Number(expression);
  const [operator, a, b] = expression;
  return operator === '-' ? -toNumber(a) : operator === '/' ? toNumber(a) / toNumber(b) : NaN;
}

const isTemporal = (type: string): boolean => (TEMPORAL_TYPES as readonly string[]).includes(type);
const DAY_MS = 86_400_000;

export class Literals {
  private readonly strings: string[];
  private readonly places: Map<string, number>;
  private readonly classes = new Map<string, number>([[groupingKey([]), 0]]);
  private readonly variants = new Map<string, number>();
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

  private numbered(table: Map<string, number>, key: string): number {
    if (!table.has(key)) table.set(key, table.size);
    return table.get(key) as number;
  }

  encode(value: Value): string {
    if (value === null) return 'null';
    if (typeof value === 'boolean') return `(bool ${value})`;
    if (typeof value === 'bigint') return `(int ${integer(value)})`;
    if (typeof value === 'number') return `(float ${real(value)})`;
    if (typeof value === 'string') return `(text ${this.places.get(value)}.0 0)`;
    const variant = this.numbered(this.variants, literalKey(value));
    if (!Array.isArray(value)) {
      const rank = value instanceof Structured && isTemporal(value.type) ? value.rank : variant;
      return `(other ${OTHER_TYPES.indexOf(typeOf(value))} ${real(rank)})`;
    }
    const isUniform = value.every((item) => isScalar(item) && typeOf(item) === typeOf(value[0]));
    const items =
      value.length === 0
        ? EMPTY_LIST
        : isUniform
          ? itemsCode(typeOf(value[0]) as ScalarType)
          : SCALAR_TYPES.length + 1 + variant;
    return `(list ${this.numbered(this.classes, groupingKey(value))} ${items})`;
  }

  /** Values that the problem does not name come out distinct, and roughly in the model's order. */
  decode(expression: Expression): Value {
    if (typeof expression === 'string') return null;
    const [constructor, first, second] = expression;
    const serial = (): number => this.numbered(this.invented, JSON.stringify(expression));
    switch (constructor) {
      case 'bool':
        return first === 'true';
      case 'int':
        return typeof first === 'string' ? BigInt(first) : -BigInt(first[1] as string);
      case 'float':
        return toNumber(first);
      case 'text': {
        const place = toNumber(first);
        const below = this.strings[Math.min(Math.floor(place), this.strings.length - 1)] ?? '';
        return this.strings[place] ?? `${below}#${serial()}`;
      }
      case 'list': {
        const known = this.values.find(
          (value) => Array.isArray(value) && this.classes.get(groupingKey(value)) === toNumber(first),
        );
        const type = SCALAR_TYPES[toNumber(second) - 1] ?? 'STRING';
        return known ?? (toNumber(second) === EMPTY_LIST ? [] : [sampleValue(type, serial())]);
      }
      default: {
        const type = STRUCTURED_TYPES[toNumber(first)];
        const rank = toNumber(second);
        if (!type) return new Map();
        const known = this.values.find(
          (value) =>
            value instanceof Structured && this.encode(value) === `(other ${String(first)} ${real(rank || 0)})`,
        );
        const instant = Math.round(rank) * (type === 'DATE' ? DAY_MS : 1);
        return (
          known ?? (isTemporal(type) && Math.abs(instant) < 1e14 ? atInstant(type, instant) : sampleOf(type, serial()))
        );
      }
    }
  }
}

function sampleValue(type: ScalarType, index: number): Value {
  if (type === 'STRING') return `#${index}`;
  if (type === 'BOOLEAN') return index % 2 === 0;
  return type === 'INTEGER' ? BigInt(index) : type === 'FLOAT' ? index + 0.5 : sampleOf(type, index);
}

/** The constants of a model that Z3 printed, by name. */
export function parseModel(text: string): Map<string, Expression> {
  const stack: Expression[][] = [[]];
  for (const token of text.match(/[()]|[^\s()]+/g) ?? []) {
    if (token === '(') stack.push([]);
    else stack[stack.length - (token === ')' ? 2 : 1)].push(token === ')' ? (stack.pop() as Expression[]) : token);
  }
  const [items] = stack;
  return new Map(
    items.flatMap((item, index): [string, Expression][] =>
      items[index + 1] === '->' && typeof item === 'string' ? [[item, items[index + 2]]] : [],
    ),
  );
}
