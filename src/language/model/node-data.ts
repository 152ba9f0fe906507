// A stored node as the plain data that results hold.
import { LIMITS } from '../../base/limits';
import { printFloat, printName, printValue } from '../values/print';
import type { Json, NodeData } from './graph-data';

export interface DriverNode {
  elementId: string;
  labels: string[];
  properties: Record<string, unknown>;
}

/** Dates, durations and points print themselves. */
export type Other = { toString(): string };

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
