// Which migrations a database has had, by graphmig's own records or by another runner's.
import { posix } from 'node:path';
import { digestOf } from '../../base/digest';
import { InputError } from '../../base/errors';
import { findAll, requiredLabels } from '../../language/cypher/walk';
import { leafSteps, type Migration, type Step, treeOf } from '../../language/model/migration';
import { compareVersions } from '../../language/model/version';
import { essenceOf } from '../../project/history/identity';
import type { Query } from '../driver/connection';

/** Databases store these, so their fields and meanings can never change. */
export interface HistoryRecord {
  key: string;
  version: string;
  /** How many of its steps have committed, and their checksum. */
  done: number;
  checksum: string;
  isComplete: boolean;
  /** The step after those was started, and commits apart from this record. */
  isInterrupted: boolean;
  appliedAt: string;
}

const LABEL = '__GraphmigMigration';

/** Its file's name, so that the folder can move. */
export const keyOf = ({ id, name }: Migration): string => {
  const path = name === undefined ? id : id.slice(0, -name.length - 2);
  return (
    (/\/up\.\w+$/i.test(path) ? path.split('/').slice(-2).join('/') : posix.basename(path)) + id.slice(path.length)
  );
};

function essenceOfStep(step: Step): unknown {
  if (step.kind === 'if') {
    return [
      step.conditions.map(({ text }) => essenceOf(text)),
      step.then.map(essenceOfStep),
      step.otherwise.map(essenceOfStep),
    ];
  }
  return [
    essenceOf(step.source.text),
    ...(step.kind === 'cypher' ? [...(step.settings ?? [])].flat().map(essenceOf) : []),
  ];
}

/** Item n is the checksum of the first n steps. Comments and layout make no difference. */
export function checksumsOf({ steps }: Migration): string[] {
  const sums = [digestOf([])];
  for (const step of steps) sums.push(digestOf([sums.at(-1), essenceOfStep(step)]));
  return sums;
}

export async function readRecords(query: Query): Promise<HistoryRecord[]> {
  const rows = await query(
    `MATCH (m:${LABEL}) RETURN m {.*, appliedAt: toString(m.appliedAt)} AS record ORDER BY m.appliedAt`,
  );
  const records = rows.map(({ record }) => record as HistoryRecord & { formatVersion: unknown });
  if (records.some(({ formatVersion }) => Number(formatVersion) !== 1)) {
    throw new InputError('the history in this database is from a later graphmig, which you need to read it');
  }
  return records.map(({ key, version, done, checksum, isComplete, isInterrupted, appliedAt }) => ({
    key,
    version,
    done: Number(done),
    checksum,
    isComplete,
    isInterrupted,
    appliedAt,
  }));
}

/** Replaces the records that have these keys. */
export async function writeRecords(query: Query, records: HistoryRecord[]): Promise<void> {
  await query(
    `UNWIND $records AS record MERGE (m:${LABEL} {key: record.key})
     SET m = record SET m.formatVersion = 1, m.done = toInteger(record.done), m.appliedAt = datetime(record.appliedAt)`,
    { records },
  );
}

/** `MATCH (n) DETACH DELETE n` would take the history with it. */
export const mayTouchHistory = (steps: Step[]): boolean => {
  const trees = leafSteps(steps).map(treeOf);
  // Its nodes have no relationships, so only a pattern that needs none can find them.
  const created = findAll(trees, 'create').flatMap(({ patterns }) => patterns);
  const isLone = findAll(trees, 'path')
    .filter((path) => !created.includes(path))
    .some(
      ({ nodes, relationships, exotic }) =>
        exotic !== undefined ||
        (relationships.every(({ length }) => length?.min === 0) &&
          nodes.some(({ labels }) => requiredLabels(labels).length === 0)),
    );
  return isLone || findAll(trees, 'callProcedure').length > 0 || steps.some(({ kind }) => kind !== 'cypher');
};

export async function deleteRecords(query: Query): Promise<void> {
  await query(`MATCH (m:${LABEL}) DETACH DELETE m`);
}

export interface ForeignHistory {
  runner: string;
  has(migration: Migration): boolean;
}

const sameVersion = (a: unknown, b: string): boolean => compareVersions(String(a), b) === 0;

/** `runner` is the one that the files were read by. */
export async function readForeignHistory(
  query: Query,
  runner: string | undefined,
): Promise<ForeignHistory | undefined> {
  const chain = (
    await query(
      "MATCH (m:__Neo4jMigration) WHERE m.version <> 'BASELINE' AND m.migrationTarget IS NULL RETURN m.version AS version",
    )
  ).map(({ version }) => String(version));
  // Morpheus goes by the last version alone.
  if (chain.length > 0 && runner === 'morpheus') {
    return { runner, has: ({ version }) => chain.some((each) => compareVersions(version, each) <= 0) };
  }
  if (chain.length > 0) {
    return { runner: 'neo4j-migrations', has: ({ version }) => chain.some((each) => sameVersion(each, version)) };
  }

  const changeSets = await query(
    "MATCH (c:__LiquibaseChangeSet) WHERE NOT coalesce(c.execType, '') IN ['FAILED', 'SKIPPED'] RETURN c.id AS id, c.changeLog AS log",
  );
  const ran = new Set(
    changeSets.map(
      ({ id, log }) => `${posix.basename(String(log))}::${id === 'raw' ? posix.basename(String(log)) : String(id)}`,
    ),
  );
  if (ran.size > 0) return { runner: 'liquibase', has: (migration) => ran.has(keyOf(migration)) };

  const [current] = await query(
    'MATCH (s:SchemaMigration) RETURN s.version AS version, s.dirty AS dirty ORDER BY s.ts DESC LIMIT 1',
  );
  if (!current) return undefined;
  if (current.dirty === true) {
    throw new InputError(
      `golang-migrate left version ${String(current.version)} half applied. Settle that with it first`,
    );
  }
  return {
    runner: 'golang-migrate',
    has: ({ version }) => Number(current.version) >= 0 && compareVersions(version, String(current.version)) <= 0,
  };
}
