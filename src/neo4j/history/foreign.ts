// Which migrations a database has had, by the records that another runner keeps in it.
import { posix } from 'node:path';
import { InputError } from '../../base/errors';
import { compareVersions } from '../../base/version';
import type { Migration } from '../../language/model/migration';
import type { Query, Row } from '../driver/connection';
import { historyKeyOf } from './records';

export interface ForeignHistory {
  runner: string;
  has(migration: Migration): boolean;
}

/** Morpheus keeps the same nodes as neo4j-migrations. */
async function neo4jMigrationsHistory(query: Query, runner: string | undefined): Promise<ForeignHistory | undefined> {
  const rows = await query(
    "MATCH (m:__Neo4jMigration) WHERE m.version <> 'BASELINE' AND m.migrationTarget IS NULL RETURN m.version AS version",
  );
  if (rows.length === 0) return undefined;
  const chain = rows.map(({ version }) => String(version));
  // Morpheus goes by the last version alone.
  if (runner === 'morpheus') {
    return { runner, has: ({ version }) => chain.some((each) => compareVersions(version, each) <= 0) };
  }
  return {
    runner: 'neo4j-migrations',
    has: ({ version }) => chain.some((each) => compareVersions(each, version) === 0),
  };
}

/** Liquibase calls the one change set of a plain file `raw`, where graphmig gives it the name of the file. */
function changeSetKey({ id, log }: Row): string {
  const file = posix.basename(String(log));
  return `${file}::${id === 'raw' ? file : String(id)}`;
}

async function liquibaseHistory(query: Query): Promise<ForeignHistory | undefined> {
  const rows = await query(
    "MATCH (c:__LiquibaseChangeSet) WHERE NOT coalesce(c.execType, '') IN ['FAILED', 'SKIPPED'] RETURN c.id AS id, c.changeLog AS log",
  );
  if (rows.length === 0) return undefined;
  const ran = new Set(rows.map(changeSetKey));
  return { runner: 'liquibase', has: (migration) => ran.has(historyKeyOf(migration)) };
}

async function golangMigrateHistory(query: Query): Promise<ForeignHistory | undefined> {
  const [current] = await query(
    'MATCH (s:SchemaMigration) RETURN s.version AS version, s.dirty AS dirty ORDER BY s.ts DESC LIMIT 1',
  );
  if (!current) return undefined;
  const latest = String(current.version);
  if (current.dirty === true) {
    throw new InputError(`golang-migrate left version ${latest} half applied. Settle that with it first`);
  }
  const hasAny = Number(current.version) >= 0;
  return { runner: 'golang-migrate', has: ({ version }) => hasAny && compareVersions(version, latest) <= 0 };
}

/** `runner` is the one that the files were read by. */
export async function readForeignHistory(
  query: Query,
  runner: string | undefined,
): Promise<ForeignHistory | undefined> {
  return (
    (await neo4jMigrationsHistory(query, runner)) ?? (await liquibaseHistory(query)) ?? golangMigrateHistory(query)
  );
}
