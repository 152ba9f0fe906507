// graphmig's own records of the migrations that a database has had. Their keys and checksums can never change.
import { posix } from 'node:path';
import { digestOf } from '../../base/digest';
import { InputError } from '../../base/errors';
import type { PathPattern } from '../../language/cypher/ast';
import { findAll, requiredLabels } from '../../language/cypher/walk';
import { leafSteps, type Migration, recordedTextOf, type Step, treeOf } from '../../language/model/migration';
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

/** Its file's name, so that the folder can move. An `up` file has that of its own folder too. */
export function historyKeyOf({ id, name }: Migration): string {
  const path = name === undefined ? id : id.slice(0, -`::${name}`.length);
  const file = /\/up\.\w+$/i.test(path) ? path.split('/').slice(-2).join('/') : posix.basename(path);
  return file + id.slice(path.length);
}

function essenceOfStep(step: Step): unknown {
  if (step.kind === 'if') {
    return [
      step.conditions.map(({ text }) => essenceOf(text)),
      step.then.map(essenceOfStep),
      step.otherwise.map(essenceOfStep),
    ];
  }
  const settings = step.kind === 'cypher' && step.settings ? [...step.settings].flat() : [];
  return [recordedTextOf(step), ...settings].map(essenceOf);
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

/** Records have no relationships, so only a pattern that needs none can find them. */
function mayMatchRecord({ nodes, relationships, exotic }: PathPattern): boolean {
  if (exotic !== undefined) return true;
  const needsNoRelationship = relationships.every(({ length }) => length?.min === 0);
  return needsNoRelationship && nodes.some(({ labels }) => requiredLabels(labels).length === 0);
}

/** `MATCH (n) DETACH DELETE n` would take the history with it. */
export function mayTouchHistory(steps: Step[]): boolean {
  if (steps.some(({ kind }) => kind !== 'cypher')) return true;
  const trees = leafSteps(steps).map(treeOf);
  if (findAll(trees, 'callProcedure').length > 0) return true;
  const created = findAll(trees, 'create').flatMap(({ patterns }) => patterns);
  return findAll(trees, 'path').some((path) => !created.includes(path) && mayMatchRecord(path));
}

export async function deleteRecords(query: Query): Promise<void> {
  await query(`MATCH (m:${LABEL}) DETACH DELETE m`);
}
