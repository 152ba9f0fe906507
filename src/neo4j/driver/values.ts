// The driver's values as plain data.
import { Unsupported } from '../../base/errors';
import type { NodeData } from '../../language/model/graph-data';
import { type DriverNode, nodeData, type Other, shown } from '../../language/model/node-data';
import { parseStructured } from '../../language/values/structured';
import type { StructuredType, Value, ValueMap } from '../../language/values/value';

/** The nodes in a value, which may be a node or a list of them. */
export function nodesIn(value: unknown): NodeData[] {
  if (Array.isArray(value)) return value.flatMap(nodesIn);
  return typeof value === 'object' && value !== null && 'labels' in value ? [nodeData(value as DriverNode)] : [];
}

const TEMPORAL: Partial<Record<string, StructuredType>> = {
  Date: 'DATE',
  LocalTime: 'LOCAL TIME',
  Time: 'ZONED TIME',
  LocalDateTime: 'LOCAL DATETIME',
  DateTime: 'ZONED DATETIME',
};

/** A property's value for the interpreter. Throws Unsupported. */
export function storedValue(value: unknown): Value {
  if (Array.isArray(value)) return value.map(storedValue);
  if (typeof value !== 'object' || value === null) return value as Value;
  const type = TEMPORAL[value.constructor.name];
  const text = (value as Other).toString();
  if (!type) throw new Unsupported(`the stored value ${shown(value)}`);
  return parseStructured(type, text.replace(/(\.\d{3})0+/, '$1'));
}

/** Throws Unsupported. */
export const storedProperties = (properties: unknown): ValueMap =>
  new Map(
    Object.entries(properties as object).flatMap(([key, value]) => (value === null ? [] : [[key, storedValue(value)]])),
  );
