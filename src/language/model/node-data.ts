// A stored node as the plain data that results hold.
import { LIMITS } from '../../base/limits';
import { printFloat, printName, printValue } from '../values/print';
import type { Json, NodeData } from './graph-data';

/** In the shape that the driver gives it. */
export interface StoredNode {
  elementId: string;
  labels: string[];
  properties: Record<string, unknown>;
}

/** Dates, durations and points print themselves. */
export type SelfPrinting = { toString(): string };

function toJson(value: unknown): Json {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (Array.isArray(value)) return value.map(toJson);
  return typeof value === 'object' && value !== null ? (value as SelfPrinting).toString() : (value as Json);
}

function printScalar(value: unknown): string {
  if (typeof value === 'string') return printValue(value);
  return typeof value === 'number' ? printFloat(value) : String(value);
}

/** As Cypher, cut short if it is long. */
export function shownValue(value: unknown): string {
  const { listItems, valueText } = LIMITS.shown;
  if (Array.isArray(value)) {
    const items = value.slice(0, listItems).map(shownValue);
    if (value.length > listItems) items.push('…');
    return `[${items.join(', ')}]`;
  }
  const text = printScalar(value);
  return text.length > valueText ? `${text.slice(0, valueText)}…` : text;
}

export function nodeData({ elementId, labels, properties }: StoredNode): NodeData {
  const entries = Object.entries(properties).sort(([a], [b]) => (a < b ? -1 : 1));
  const details = entries.map(([key, value]) => `${printName(key)}: ${shownValue(value)}`);
  const parts: string[] = [];
  if (labels.length > 0) parts.push(labels.map((label) => `:${printName(label)}`).join(''));
  if (details.length > 0) parts.push(`{${details.join(', ')}}`);
  return {
    id: elementId,
    labels,
    properties: Object.fromEntries(entries.map(([key, value]) => [key, toJson(value)])),
    pattern: `(${parts.join(' ')})`,
  };
}
