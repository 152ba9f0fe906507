// Cypher's values. An INTEGER is a bigint and a FLOAT is a number, so that 1 and 1.0 stay apart.

export const TEMPORAL_TYPES = ['DATE', 'LOCAL TIME', 'ZONED TIME', 'LOCAL DATETIME', 'ZONED DATETIME'] as const;
export const STRUCTURED_TYPES = [...TEMPORAL_TYPES, 'DURATION', 'POINT'] as const;
export const SCALAR_TYPES = ['BOOLEAN', 'INTEGER', 'FLOAT', 'STRING', ...STRUCTURED_TYPES] as const;

export type StructuredType = (typeof STRUCTURED_TYPES)[number];
export type ScalarType = (typeof SCALAR_TYPES)[number];
export type TypeName = ScalarType | 'NULL' | 'LIST' | 'MAP' | 'NODE' | 'RELATIONSHIP' | 'PATH' | 'VECTOR';

/** A date, time, duration or point. Two of one type are equal exactly when their texts are. */
export class Structured {
  constructor(
    readonly type: StructuredType,
    readonly text: string,
    /** Orders the values of one type. */
    readonly rank: number,
  ) {}
}

/** A node, relationship or path of a concrete graph. */
export abstract class Reference {
  abstract readonly typeName: 'NODE' | 'RELATIONSHIP' | 'PATH';
  /** Equal exactly for references to the same thing. */
  abstract get identity(): string;
}

export type Value = null | boolean | bigint | number | string | Structured | Reference | Value[] | ValueMap;
export type ValueMap = Map<string, Value>;

/** What Neo4j would report as a type error, an overflow or an unreadable argument. */
export class ValueError extends Error {
  override readonly name = 'ValueError';
}

export function typeOf(value: Value): TypeName {
  if (value === null) return 'NULL';
  if (typeof value === 'boolean') return 'BOOLEAN';
  if (typeof value === 'bigint') return 'INTEGER';
  if (typeof value === 'number') return 'FLOAT';
  if (typeof value === 'string') return 'STRING';
  if (Array.isArray(value)) return 'LIST';
  if (value instanceof Map) return 'MAP';
  return value instanceof Structured ? value.type : value.typeName;
}

export const isNumber = (value: Value): value is bigint | number =>
  typeof value === 'bigint' || typeof value === 'number';

export const isScalar = (value: Value): boolean => (SCALAR_TYPES as readonly string[]).includes(typeOf(value));

export function wrongType(value: Value, wanted: string): never {
  throw new ValueError(`expected ${wanted}, got ${typeOf(value)}`);
}

export function checkedInteger(value: bigint): bigint {
  if (BigInt.asIntN(64, value) !== value) throw new ValueError('integer overflow');
  return value;
}

/** The value as a property holds it. Null stands for no property. */
export function toStored(value: Value): Value {
  if (value === null || isScalar(value)) return value;
  if (!Array.isArray(value)) return wrongType(value, 'a value that a property can hold');
  if (value.every((item) => isScalar(item) && typeOf(item) === typeOf(value[0]))) return value;
  if (value.every(isNumber)) return value.map(Number);
  throw new ValueError('a stored list holds values of one type, and no nulls');
}

/** Where Cypher wants a list, it takes null as none and any other value as a list of one. */
export function asList(value: Value): Value[] {
  if (value === null) return [];
  return Array.isArray(value) ? value : [value];
}

/** Where Cypher wants a predicate, it takes a list as true unless it is empty. */
export function asTruth(value: Value): boolean | null {
  if (value === null || typeof value === 'boolean') return value;
  return Array.isArray(value) ? value.length > 0 : wrongType(value, 'a Boolean');
}

/** Spells out what JSON would lose or refuse. */
function exactly(_key: string, part: unknown): unknown {
  if (typeof part === 'bigint') return { bigint: String(part) };
  if (typeof part === 'number') return { number: Object.is(part, -0) ? '-0' : String(part) };
  return part instanceof Map ? { map: [...part] } : part;
}

/** Equal for values that are written alike. Unlike Cypher's =, this tells 1 from 1.0. */
export function literalKey(value: Value): string {
  if (typeof value === 'string') return `'${value}`;
  if (typeof value === 'bigint' || typeof value === 'boolean' || value === null) return String(value);
  return JSON.stringify([value], exactly);
}
