// What a run starts from, the choices that it is given, and how it ends.
import type { Span } from '../language/model/operations';
import type { ValueMap } from '../language/values/value';
import type { Abort } from './cypher/abort';
import type { Graph } from './store/graph';

/** A database, with values for the parameters and nodes for the DL names. */
export interface World {
  graph: Graph;
  bindings: ValueMap;
}

/** The choices that are Neo4j's to make. */
export interface Schedule {
  /** 0 takes rows in the order that their nodes were created, 1 in reverse, and others shuffle them. */
  rowOrder: number;
  /** Where all rows finish before any goes on: before every phase, nowhere, or before the phase with this number. */
  waits: 'everywhere' | 'nowhere' | number;
  /** Generated UUIDs are numbered from here, so that those of several runs differ. */
  firstUuid?: number;
}

export const PLAIN_SCHEDULE: Schedule = { rowOrder: 0, waits: 'everywhere' };

/** Neo4j refuses the migration. */
export interface Failure {
  rule: string;
  message: string;
  span: Span;
  /** The position of the failing operation. */
  operation: number;
  /** The property of something deleted that it failed to read. */
  read?: Abort['read'];
  /** A procedure hid it, so the migration went on. */
  isHidden?: boolean;
}

/** How a run ends. */
export interface Outcome {
  /** At the end, or when it failed. */
  world: World;
  /** Of those not hidden, Neo4j reports the first, and the others would have stopped the same operation. */
  failures: Failure[];
}
