// What stops a deploy before it writes anything, whatever the proofs say.
import { InputError } from '../../base/errors';
import { type ParameterOptions, requireParameters } from '../../language/model/given-parameters';
import type { Migration, Project } from '../../language/model/migration';
import { Executor } from '../../neo4j/database/execute';
import type { Connection } from '../../neo4j/driver/connection';
import type { Position } from '../../neo4j/history/position';
import { historyKeyOf } from '../../neo4j/history/records';
import { goesBy, isAllowed } from './clearance';
import { hasLooseBatches, statusEntriesOf } from './status';

function refuseStrayNames(allow: string[], { migrations }: Project): void {
  const stray = allow.find((name) => !migrations.some((each) => goesBy(name, each)));
  if (stray === undefined) return;
  throw new InputError(`--allow takes the file name of a migration, and none is called ${stray}`);
}

function refuseSharedKeys({ entries }: Position): void {
  const keys = new Set(entries.map(({ migration }) => historyKeyOf(migration)));
  if (keys.size === entries.length) return;
  throw new InputError('two migrations have one file name, so the history could not tell them apart');
}

function refuseForeignHistory({ entries, foreign, records }: Position): void {
  if (!foreign) return;
  const isAdopted = records.length > 0 && entries.every(({ migration, record }) => record || !foreign.has(migration));
  if (isAdopted) return;
  throw new InputError(
    `this database has the history of ${foreign.runner}. Go on using that, or take over from it with --adopt`,
  );
}

function refuseUnsettledHistory(position: Position, project: Project, allow: string[]): void {
  const blocked = statusEntriesOf(position, project).find(({ state }, index) => {
    if (state === 'edited' || state === 'missing') return true;
    const entry = position.entries[index];
    return hasLooseBatches(entry) && !isAllowed(entry.migration, allow);
  });
  if (blocked) throw new InputError(`${blocked.file}: ${blocked.note}`);
}

function refuseUnrunnable(migration: Migration, connection: Connection): void {
  if (migration.mayBeSkipped) {
    throw new InputError(
      `${migration.file} has a precondition that lets its runner skip it, so apply it with that runner`,
    );
  }
  for (const step of migration.steps) {
    const database = step.kind === 'cypher' ? step.statement.database : undefined;
    if (database !== undefined && database.toLowerCase() !== connection.database?.toLowerCase()) {
      throw new InputError(`this is for the database ${database}; name it with --database`, step.source.locate(0));
    }
    // This throws for a step that has no form in Cypher.
    new Executor(migration, {}).textOf(step);
  }
}

/** Throws InputError. */
export function refuseIfUnfit(
  position: Position,
  project: Project,
  connection: Connection,
  options: ParameterOptions & { allow?: string[]; adopt?: boolean },
): void {
  const allow = options.allow ?? [];
  refuseStrayNames(allow, project);
  refuseSharedKeys(position);
  if (!options.adopt) refuseForeignHistory(position);
  refuseUnsettledHistory(position, project, allow);
  const pending = position.pending.map(({ migration }) => migration);
  requireParameters(pending, options);
  for (const migration of pending) refuseUnrunnable(migration, connection);
}
