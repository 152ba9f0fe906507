// A change to a graph that may repair a flaw, and what an update must do to make it.
import { type Entity, type GraphNode, Relationship } from '../../../interpreter/store/graph';
import { printValue } from '../../../language/values/print';
import type { Value } from '../../../language/values/value';
import type { Update } from '../../../logic/terms/action';
import { equal, same } from '../../../logic/terms/atoms';
import { freshVariable, type StateOp, type Term } from '../../../logic/terms/term';
import { truthAfter, valueWritten } from './updates';

/** A change. Without a subject it is a gain for anything: one that has these ends, or gets this value. */
export interface Need {
  op: StateOp;
  sort: string;
  subject?: Entity;
  /** What an atom must become. */
  becomes?: boolean;
  from?: GraphNode;
  to?: GraphNode;
  value?: Value;
  /** Only a node with these labels would count. */
  labels?: string[];
}

// These stand for a need's `from`, `to` and `value` in formulas.
export const FROM = freshVariable('node');
export const TO = freshVariable('node');
export const VALUE = freshVariable('value');

function nameIn(op: StateOp): string | undefined {
  switch (op.kind) {
    case 'property':
      return op.key;
    case 'label':
      return op.label;
    case 'edge':
      return op.type;
    case 'alive':
      return '';
  }
}

export function keyOfNeed({ op, sort, subject, becomes, from, to, value, labels }: Need): string {
  const gain = `${from?.id} ${to?.id} ${value === undefined ? '' : printValue(value)} ${labels?.join()}`;
  return `${op.kind} ${nameIn(op)}|${sort} ${subject?.id} ${becomes} ${gain}`;
}

/** The labels that these conjuncts demand of a node. */
export const labelsOn = (node: Term, parts: readonly Term[]): string[] =>
  parts.flatMap(({ op, args }) => (op.kind === 'label' && args[0] === node ? [op.label] : []));

/** What the update makes of the need's atom, if it applies; undefined if it has no say in it. */
export const truthFor = (update: Update, { op, subject }: Need): boolean | undefined =>
  truthAfter(update, op, subject instanceof Relationship ? subject.type : undefined);

/** What a row of the update must satisfy besides, over FROM, TO and VALUE, to make the change; undefined if none can. */
export function conditionsFor(update: Update, need: Need): Term[] | undefined {
  const { op, sort, subject, from, to, value } = need;
  if (subject && update.kind === 'create') return undefined;
  if (op.kind === 'property') {
    const written = valueWritten(update, sort, op.key);
    if (!written) return undefined;
    return value !== undefined && update.kind === 'create' ? [equal(written, VALUE)] : [];
  }
  if (truthFor(update, need) !== need.becomes) return undefined;
  const ends = update.kind === 'create' ? update.site.ends : undefined;
  const conditions: Term[] = [];
  if (ends && from) conditions.push(same(ends[0], FROM));
  if (ends && to) conditions.push(same(ends[1], TO));
  return conditions;
}
