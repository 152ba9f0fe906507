// What a database has had, and what is left.
import type { Project } from '../../language/model/migration';
import { commitsItself } from '../../neo4j/database/execute';
import { withProjectOnServer } from '../../neo4j/database/server';
import type { ConnectionOptions } from '../../neo4j/driver/connection';
import { lockHolder } from '../../neo4j/history/lock';
import {
  type HistoryEntry,
  type MigrationState,
  type Position,
  positionOf,
  type PositionOptions,
} from '../../neo4j/history/position';
import { historyKeyOf } from '../../neo4j/history/records';
import { type LoadOptions, loadProject } from '../../project/load';

export interface StatusEntry {
  file: string;
  version: string;
  name?: string;
  /** `missing` is in the history, but not among the files. */
  state: MigrationState | 'missing';
  appliedAt?: string;
  /** What a state other than applied or pending means here, and what to do. */
  note?: string;
}

export interface StatusResult {
  formatVersion: 1;
  /** `attention` if a migration is partial, edited or missing. */
  verdict: 'current' | 'pending' | 'attention';
  migrations: StatusEntry[];
  /** The runner whose history the database also holds. */
  otherRunner?: string;
  /** Who is applying migrations now. */
  lockedBy?: string;
  drift: string[];
}

/** Whether batches of it may have committed, so that running it again would repeat them. */
export function hasLooseBatches({ migration, record, state }: HistoryEntry): boolean {
  if (state !== 'partial' || !record?.isInterrupted) return false;
  const cutOff = migration.steps.at(record.done);
  return cutOff !== undefined && commitsItself(cutOff);
}

function noteFor(entry: HistoryEntry): string | undefined {
  const { migration, state, record } = entry;
  if (state === 'edited') return 'it has been edited since it was applied. Restore it';
  if (state !== 'partial' || !record) return undefined;
  const next = hasLooseBatches(entry)
    ? `, and some batches of the next may have. If that is safe to repeat, apply --allow ${historyKeyOf(migration)} runs it again`
    : '. apply goes on from there';
  return `${record.done} of its ${migration.steps.length} steps have committed${next}`;
}

/** One for each entry of the position, in order, and then one for each record that has no file. */
export function statusEntriesOf({ entries, records }: Position, project: Project): StatusEntry[] {
  const known = new Set(entries.map(({ migration }) => historyKeyOf(migration)));
  const missing = project.selected ? [] : records.filter(({ key }) => !known.has(key));
  return [
    ...entries.map((entry): StatusEntry => {
      const { file, version, name } = entry.migration;
      return { file, version, name, state: entry.state, appliedAt: entry.record?.appliedAt, note: noteFor(entry) };
    }),
    ...missing.map(({ key, version, appliedAt }): StatusEntry => ({
      file: key,
      version,
      state: 'missing',
      appliedAt,
      note: 'it was applied, but no file has its name. Restore it',
    })),
  ];
}

function overallVerdict(migrations: StatusEntry[]): StatusResult['verdict'] {
  if (migrations.some(({ note }) => note)) return 'attention';
  return migrations.some(({ state }) => state === 'pending') ? 'pending' : 'current';
}

export async function status(
  path = '.',
  options: LoadOptions & ConnectionOptions & PositionOptions = {},
): Promise<StatusResult> {
  const written = await loadProject(path, { ...options, rollbacks: false });
  return withProjectOnServer(options, written, async (project, connection) => {
    const position = await positionOf(project, connection, options);
    const migrations = statusEntriesOf(position, project);
    return {
      formatVersion: 1,
      verdict: overallVerdict(migrations),
      migrations,
      otherRunner: position.foreign?.runner,
      lockedBy: await lockHolder(connection),
      drift: position.drift,
    };
  });
}
