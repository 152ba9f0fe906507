// Where in its history a database stands.
import type { Constraint } from '../../language/model/constraint';
import type { Migration, Project, TransactionMode } from '../../language/model/migration';
import { timelineOf } from '../../language/model/operations';
import type { Schema } from '../../language/model/schema';
import { checkVersions, expectedSchema, type InForce, isUpTo, type VersionRange } from '../../project/history/in-force';
import { type HistoryOptions, invariantsBefore, type Stage, stagesOf } from '../../project/history/stages';
import { driftBetween, liveSchema, twinIn } from '../database/schema';
import type { Connection } from '../driver/connection';
import {
  checksumsOf,
  type ForeignHistory,
  type HistoryRecord,
  keyOf,
  readForeignHistory,
  readRecords,
} from './records';

export type State = 'applied' | 'pending' | 'partial' | 'edited';

export type PositionOptions = HistoryOptions & VersionRange;

export interface Position {
  entries: { migration: Migration; state: State; record?: HistoryRecord }[];
  records: HistoryRecord[];
  foreign?: ForeignHistory;
  /** What is still to run, from the schema as it is. Of a partial migration, only the steps that are left. */
  pending: Stage[];
  /** As it is, and as the files have it. */
  schema: Schema;
  expected: Schema;
  drift: string[];
}

function stateOf(migration: Migration, record: HistoryRecord): State {
  const isSame =
    checksumsOf(migration)[record.done] === record.checksum &&
    (!record.isComplete || record.done === migration.steps.length);
  if (!isSame) return migration.isRepeatable ? 'pending' : 'edited';
  return record.isComplete ? 'applied' : 'partial';
}

/** A schema command that was cut off has committed after all, if it now conflicts with the schema. */
function remainderOf(migration: Migration, record: HistoryRecord, schema: Schema, mode?: TransactionMode): Migration {
  const after = (done: number): Migration => ({
    ...migration,
    steps: migration.steps.slice(done),
    requires: done > 0 ? [] : migration.requires,
  });
  const { transactions, operations } = timelineOf(after(record.done), schema, mode);
  const [cutOff = []] = transactions;
  const hasCommitted =
    record.isInterrupted &&
    cutOff.every((step) =>
      operations.some((each) => each.step === step && each.kind === 'refuse' && each.rule === 'schema-conflict'),
    );
  return after(record.done + (hasCommitted ? cutOff.length : 0));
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
  const entries = project.migrations.map((migration): Position['entries'][number] => {
    const record = recorded.get(keyOf(migration));
    // Another runner's checksums are not known here, so what it may repeat counts as pending.
    const isElsewhere =
      !migration.isRepeatable &&
      !migration.isUnversioned &&
      (isUpTo(options.since, migration) || foreign?.has(migration));
    return { migration, record, state: record ? stateOf(migration, record) : isElsewhere ? 'applied' : 'pending' };
  });
  const left = new Map<Migration, Migration>();
  for (const { migration, state, record } of entries) {
    if (options.to !== undefined && !isUpTo(options.to, migration)) continue;
    if (state === 'pending') left.set(migration, migration);
    if (state === 'partial' && record) {
      left.set(migration, remainderOf(migration, record, live, options.transaction ?? project.transaction));
    }
  }
  const hasRun = new Set(
    entries.filter(({ state }) => state === 'applied' || state === 'edited').map(({ migration }) => migration),
  );
  const expected = expectedSchema(project, options, (migration) => hasRun.has(migration));
  // Findings then point at the line that declares a constraint.
  const schema = {
    ...live,
    constraints: live.constraints.map((each) => ({
      ...each,
      location: twinIn(expected, each)?.location ?? each.location,
    })),
  };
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
