// Where in its history a database stands.
import type { Constraint } from '../../language/model/constraint';
import type { Migration, Project, TransactionMode } from '../../language/model/migration';
import { timelineOf } from '../../language/model/operations';
import type { Schema } from '../../language/model/schema';
import { checkVersions, expectedSchema, type InForce, isUpTo, type VersionRange } from '../../project/history/in-force';
import { type HistoryOptions, invariantsBefore, type Stage, stagesOf } from '../../project/history/stages';
import { driftBetween, liveSchema, twinIn } from '../database/schema';
import type { Connection } from '../driver/connection';
import { type ForeignHistory, readForeignHistory } from './foreign';
import { checksumsOf, historyKeyOf, type HistoryRecord, readRecords } from './records';

export type MigrationState = 'applied' | 'pending' | 'partial' | 'edited';

export type PositionOptions = HistoryOptions & VersionRange;

/** One migration of the files, and what the database has had of it. */
export interface HistoryEntry {
  migration: Migration;
  state: MigrationState;
  record?: HistoryRecord;
}

export interface Position {
  entries: HistoryEntry[];
  records: HistoryRecord[];
  foreign?: ForeignHistory;
  /** What is still to run, from the schema as it is. Of a partial migration, only the steps that are left. */
  pending: Stage[];
  /** As it is, and as the files have it. */
  schema: Schema;
  expected: Schema;
  drift: string[];
}

function stateOf(migration: Migration, record: HistoryRecord): MigrationState {
  const isSame =
    checksumsOf(migration)[record.done] === record.checksum &&
    (!record.isComplete || record.done === migration.steps.length);
  if (!isSame) return migration.isRepeatable ? 'pending' : 'edited';
  return record.isComplete ? 'applied' : 'partial';
}

/** Another runner's checksums are not known here, so what it may repeat counts as pending. */
function stateWithoutRecord(migration: Migration, since?: string, foreign?: ForeignHistory): MigrationState {
  if (migration.isRepeatable || migration.isUnversioned) return 'pending';
  return isUpTo(since, migration) || foreign?.has(migration) ? 'applied' : 'pending';
}

function withoutFirst(count: number, migration: Migration): Migration {
  return { ...migration, steps: migration.steps.slice(count), requires: count > 0 ? [] : migration.requires };
}

/**
 * What is left of a partial migration. A schema command that was cut off has committed after all, if it conflicts with
 * the schema as it is. It must be left out here, or the proof would refuse it before Neo4j could be asked.
 */
function remainderOf(migration: Migration, record: HistoryRecord, schema: Schema, mode?: TransactionMode): Migration {
  const unrecorded = withoutFirst(record.done, migration);
  if (!record.isInterrupted) return unrecorded;
  const { transactions, operations } = timelineOf(unrecorded, schema, mode);
  const [cutOff = []] = transactions;
  const conflicts = operations.filter((each) => each.kind === 'refuse' && each.rule === 'schema-conflict');
  const hadCommitted = cutOff.every((step) => conflicts.some((each) => each.step === step));
  return hadCommitted ? withoutFirst(record.done + cutOff.length, migration) : unrecorded;
}

/** What is still to run of each migration, up to the version `to`. */
function leftOf(entries: HistoryEntry[], live: Schema, to?: string, mode?: TransactionMode): Map<Migration, Migration> {
  const left = new Map<Migration, Migration>();
  for (const { migration, state, record } of entries) {
    if (to !== undefined && !isUpTo(to, migration)) continue;
    if (state === 'pending') left.set(migration, migration);
    if (state === 'partial' && record) left.set(migration, remainderOf(migration, record, live, mode));
  }
  return left;
}

/** Findings then point at the line that declares a constraint. */
function withLocationsFrom(expected: Schema, live: Schema): Schema {
  const constraints = live.constraints.map((each) => ({
    ...each,
    location: twinIn(expected, each)?.location ?? each.location,
  }));
  return { ...live, constraints };
}

export async function positionOf(
  project: Project,
  connection: Connection,
  options: PositionOptions,
): Promise<Position> {
  checkVersions(options, project);
  connection.activity = 'reading the history';
  const records = await readRecords(connection.read);
  const foreign = await readForeignHistory(connection.read, project.runner);
  const live = await liveSchema(connection);

  const recorded = new Map(records.map((record) => [record.key, record]));
  const entries = project.migrations.map((migration): HistoryEntry => {
    const record = recorded.get(historyKeyOf(migration));
    const state = record ? stateOf(migration, record) : stateWithoutRecord(migration, options.since, foreign);
    return { migration, record, state };
  });
  const left = leftOf(entries, live, options.to, options.transaction ?? project.transaction);
  const hasRun = new Set(
    entries.filter(({ state }) => state === 'applied' || state === 'edited').map(({ migration }) => migration),
  );
  const expected = expectedSchema(project, options, (migration) => hasRun.has(migration));
  const schema = withLocationsFrom(expected, live);
  const pending = stagesOf(project, options, { schema, left, latest: [...hasRun].at(-1) });
  return { entries, records, foreign, pending, schema, expected, drift: driftBetween(expected, live) };
}

/** `unenforced` are the constraints that the files declare and the server does not have. */
export async function inForceOn(
  project: Project,
  connection: Connection,
  { since }: VersionRange,
): Promise<InForce & { unenforced: Constraint[] }> {
  const { entries, schema, expected } = await positionOf(project, connection, { since });
  const unenforced = expected.constraints.filter((each) => !each.uncertain && !twinIn(schema, each));
  return {
    unenforced,
    constraints: [...schema.constraints, ...unenforced],
    invariants: invariantsBefore(project, entries.findLastIndex(({ state }) => state === 'applied') + 1),
  };
}
