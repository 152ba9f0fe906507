// The driver's values as plain data.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import type { Json, NodeData } from '../../language/model/graph-data';
import { printFloat, printName, printValue } from '../../language/values/print';
import { parseStructured } from '../../language/values/structured';
import type { StructuredType, Value, ValueMap } from '../../language/values/value';

interface DriverNode {
  elementId: string;
  labels: string[];
  properties: Record<string, unknown>;
}

/** Dates, durations and points print themselves. */
type Other = { toString(): string };

function toJson(value: unknown): Json {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (Array.isArray(value)) return value.map(toJson);
  return typeof value === 'object' && value !== null ? (value as Other).toString() : (value as Json);
}

export function shown(value: unknown): string {
  if (Array.isArray(value)) {
    return `[${[...value.slice(0, LIMITS.shown.listItems).map(shown), ...(value.length > LIMITS.shown.listItems ? ['…'] : [])].join(', ')}]`;
  }
  const text =
    typeof value === 'string' ? printValue(value) : typeof value === 'number' ? printFloat(value) : String(value);
  return text.length > LIMITS.shown.valueText ? `${text.slice(0, LIMITS.shown.valueText)}…` : text;
}

export function nodeData({ elementId, labels, properties }: DriverNode): NodeData {
  const entries = Object.entries(properties).sort(([a], [b]) => (a < b ? -1 : 1));
  const details = entries.map(([key, value]) => `${printName(key)}: ${shown(value)}`).join(', ');
  return {
    id: elementId,
    labels,
    properties: Object.fromEntries(entries.map(([key, value]) => [key, toJson(value)])),
    pattern: `(${[labels.map((label) => `:${printName(label)}`).join(''), details && `{${details}}`].filter(Boolean).join(' ')})`,
  };
}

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
