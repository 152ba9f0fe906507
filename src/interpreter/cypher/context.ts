// What an expression or a clause can see and do while it runs. session.ts provides it.
import type { Query } from '../../language/cypher/ast';
import type { ValueMap } from '../../language/values/value';
import type { Entity, Graph } from '../store/graph';
import type { KeyIndex } from '../store/key-index';
import type { Row } from './row';

export interface AttemptMode {
  undoesFailure: boolean;
  /** Who hides a failure. Absent if the author has asked to go on after one. */
  hiddenBy?: string;
}

export interface RunContext {
  graph: Graph;
  keyIndex: KeyIndex;
  /** Parameters under `$name`, and the nodes that DL names stand for under `name`. */
  bindings: ValueMap;
  /** Puts rows in the order that this run has chosen. */
  reorder<Item>(items: Item[]): Item[];
  newUuid(): string;
  random(): number;
  /** What the clock says in the statement or batch that is running. */
  now: number;
  /** What it says in a batch that starts now. */
  batchTime(): number;
  /** Set in the statements of a migration, where a NODE parameter is null once its node is deleted. */
  looksUpNodes: boolean;
  /** Called after each write that a uniqueness constraint would check. */
  afterWrite(entity: Entity): void;
  runSubquery(query: Query, row: Row): Row[];
  /** Makes the checks of a commit. */
  commit(): void;
  /** Runs work whose failure does not stop the statement, and says whether it succeeded. */
  attempt(mode: AttemptMode, work: () => void): boolean;
  /** Whether a row may go through all clauses before the next row starts. */
  streams: boolean;
}
