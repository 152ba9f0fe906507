// The writes of the current statement, row by row. Updates give the state after a whole clause, so whatever depends on
// the order of rows is judged from these.
import type { Span } from '../../../language/model/operations';
import { equal, property, same } from '../../terms/atoms';
import { and, anyOf, not } from '../../terms/boolean';
import { exists } from '../../terms/rewrite';
import { FALSE, type Site, type Term } from '../../terms/term';
import { continues, filtered, type Rows, someOtherRow, variablesBeyond } from '../symbolic/rows';
import type { EntityValue } from '../symbolic/symbolic';

/** What one row does to one property: nothing, unless it `applies`. */
export interface RowWrite {
  applies: Term;
  value: Term;
}

/** One node or relationship for each row. */
export interface Targets {
  rows: Rows;
  target: Term;
}

interface EventBase extends Targets {
  span: Span;
  /** The times before and after its updates. */
  before: number;
  after: number;
}

export interface CreateEvent extends EventBase {
  kind: 'create';
  site: Site;
  /** For a MERGE, the keys that it looks for. */
  mergedKeys?: string[];
  /** A MERGE has just looked for this very node, with no more to its pattern. */
  isLookedUp?: boolean;
}

export interface LabelEvent extends EventBase {
  kind: 'label';
  label: string;
  present: boolean;
}

export interface PropertiesEvent extends EventBase {
  kind: 'properties';
  /** Undefined when any key may be written. */
  keys?: string[];
  write(key: string): RowWrite | undefined;
}

export interface DeleteEvent extends EventBase, Pick<EntityValue, 'types' | 'ends'> {
  kind: 'delete';
  detach: boolean;
}

/** Every earlier write is complete before any later one starts. */
export interface Barrier extends EventBase {
  kind: 'barrier';
}

/** One write for each row, which Neo4j makes in an order of its own. */
export type WriteEvent = CreateEvent | LabelEvent | PropertiesEvent | DeleteEvent | Barrier;

export const isCreated = (entity: Term): boolean => entity.op.kind === 'created';

export const isTargetOf = ({ rows, target }: Targets, subject: Term): Term =>
  someOtherRow(rows, (onOther) => same(subject, onOther(target)));

export const mayWriteKey = ({ keys }: PropertiesEvent, key: string): boolean => keys?.includes(key) ?? true;

/** Whether a row gives the property another value than it had. Undefined if the event does not write it. */
export function changesProperty(event: PropertiesEvent, key: string): Term | undefined {
  const write = event.write(key);
  return write && and(write.applies, not(equal(write.value, property(key, event.target, event.before))));
}

/**
 * Whether a row's write in an earlier clause may be the last word on `subject`. Neo4j can run all clauses for one row
 * before the next row starts, so a write stands unless that same row goes on to overwrite it.
 */
export function mayBeOvertaken(own: Targets, earlier: WriteEvent[], subject: Term): Term {
  const stands = ({ rows, target }: WriteEvent): Term => {
    const isOverwritten = continues(own.rows, rows)
      ? exists(variablesBeyond(own.rows, rows), and(own.rows.guard, same(own.target, target)))
      : FALSE;
    return isTargetOf({ rows: filtered(rows, not(isOverwritten)), target }, subject);
  };
  const rivals = earlier.filter(({ rows, target }) => rows.variables.length > 0 && !isCreated(target));
  return anyOf(rivals.map(stands));
}
