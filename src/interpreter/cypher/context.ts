import { withEntry } from '../../base/extending';
import { spend } from '../../base/work';
import type { Query } from '../../language/cypher/ast';
import type { AbortName } from '../../language/model/operations';
import type { Value, ValueMap } from '../../language/values/value';
import type { Entity, Graph } from '../store/graph';
import type { KeyIndex } from '../store/key-index';

export type Row = ReadonlyMap<string, Value>;

/** Few rows are made in any other way, so this is where their memory is paid for. */
const STEPS_PER_ROW = 6;

export function extendRow(row: Row, name: string | undefined, value: Value): Row {
  spend(STEPS_PER_ROW);
  return name === undefined ? row : withEntry(row, name, value);
}

export interface AttemptMode {
  undoesFailure: boolean;
  /** Who hides a failure. Absent if the author has asked to go on after one. */
  hiddenBy?: string;
}

/** What an expression or clause can see while it runs. */
export interface Context {
  graph: Graph;
  keyIndex: KeyIndex;
  /** Parameters under `$name`, and the nodes that DL names stand for under `name`. */
  bindings: ValueMap;
  /** Puts rows in the order that this run has chosen. */
  reorder<Item>(items: Item[]): Item[];
  newUuid(): string;
  random(): number;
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

/** Neo4j refuses the statement. */
export class Abort extends Error {
  override readonly name = 'Abort';

  constructor(
    readonly rule: AbortName,
    message: string,
    /** The property that it failed to read. */
    readonly read?: { id: number; key: string },
  ) {
    super(message);
  }
}

export function assertNotDeleted(entity: Entity, attempt: string, key?: string): void {
  if (!entity.deleted) return;
  throw new Abort(
    'deleted-entity',
    `it ${attempt} a ${entity.typeName.toLowerCase()} that it has deleted`,
    key ? { id: entity.id, key } : undefined,
  );
}
