// The driver's values, as plain data and as the interpreter's values.
import { Unsupported } from '../../base/errors';
import type { NodeData } from '../../language/model/graph-data';
import { nodeData, type SelfPrinting, shownValue, type StoredNode } from '../../language/model/node-data';
import { parseStructured } from '../../language/values/structured';
import type { StructuredType, Value, ValueMap } from '../../language/values/value';

/** The nodes in a value, which may be a node or a list of them. */
export function nodeDataIn(value: unknown): NodeData[] {
  if (Array.isArray(value)) return value.flatMap(nodeDataIn);
  return typeof value === 'object' && value !== null && 'labels' in value ? [nodeData(value as StoredNode)] : [];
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
  const text = (value as SelfPrinting).toString();
  if (!type) throw new Unsupported(`the stored value ${shownValue(value)}`);
  return parseStructured(type, text.replace(/(\.\d{3})0+/, '$1'));
}

/** Throws Unsupported. */
export function storedProperties(properties: unknown): ValueMap {
  const present = Object.entries(properties as object).filter(([, value]) => value !== null);
  return new Map(present.map(([key, value]) => [key, storedValue(value)]));
}
