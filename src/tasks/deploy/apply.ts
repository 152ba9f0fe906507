// Verifies what is pending, and runs what passes.
import { InputError } from '../../base/errors';
import type { Migration, Project } from '../../language/model/migration';
import { withProjectOnServer } from '../../neo4j/database/server';
import type { Connection } from '../../neo4j/driver/connection';
import { isRefusal } from '../../neo4j/driver/errors';
import { Deployment } from '../../neo4j/history/deploy';
import { acquireLock, breakLock, type Lock } from '../../neo4j/history/lock';
import { type Position, positionOf } from '../../neo4j/history/position';
import { withSolver } from '../../prover/solver/solver';
import type { MigrationResult, Verdict } from '../findings/result';
import { isFailure } from '../inspect/findings';
import { type PreflightOptions, readableProject, valuesFor } from '../inspect/preflight';
import type { PreflightFinding } from '../inspect/result';
import { type VerifyOptions, verifyStages } from '../verify/verify';
import { type Clearance, Clearances, type ClearedBy } from './clearance';
import { refuseIfUnfit } from './fitness';

export interface ApplyOptions
  extends Omit<PreflightOptions, 'graph'>, Pick<VerifyOptions, 'timeoutSeconds' | 'cacheDir' | 'onProgress'> {
  /** Say what would happen, and write nothing. */
  dryRun?: boolean;
  /** The file names of the migrations that may run without a proof or a preflight. */
  allow?: string[];
  /** Take over from the runner whose history the database holds. */
  adopt?: boolean;
  breakLock?: boolean;
  onApplied?(this: void, migration: AppliedMigration): void;
}

export interface AppliedMigration {
  file: string;
  version: string;
  name?: string;
  /** In a dry run, `ready` stands for applied. `waiting` comes after one that was refused or failed. */
  state: 'applied' | 'ready' | 'refused' | 'failed' | 'waiting';
  /** What `verify` says of it, and why it may run. */
  verdict: Verdict;
  clearedBy?: ClearedBy;
  findings: PreflightFinding[];
  message?: string;
}

export interface ApplyResult {
  formatVersion: 1;
  /** `unsafe` and `unknown` say why a migration was refused. */
  verdict: 'applied' | 'ready' | 'unsafe' | 'unknown' | 'failed';
  migrations: AppliedMigration[];
  drift: string[];
}

/** What is known of the pending migrations before anything is written. */
interface Outlook {
  position: Position;
  clearances: Clearances;
  foreseen: Clearance[];
  /** One for each pending stage, in which the run notes what becomes of it. */
  migrations: AppliedMigration[];
}

function waiting({ file, version, name, verdict }: MigrationResult): AppliedMigration {
  return { file, version, name, verdict, state: 'waiting', findings: [] };
}

async function outlookFor(project: Project, connection: Connection, options: ApplyOptions): Promise<Outlook> {
  const position = await positionOf(project, connection, options);
  refuseIfUnfit(position, project, connection, options);
  const { migrations: proofs } = await verifyStages(project, position.pending, { ...options, fixes: false });
  const clearances = new Clearances(project, connection, options, position, proofs);
  return { position, clearances, foreseen: await clearances.inAdvance(), migrations: proofs.map(waiting) };
}

function resultOf({ migrations, position }: Outlook, verdict: ApplyResult['verdict']): ApplyResult {
  return { formatVersion: 1, verdict, migrations, drift: position.drift };
}

const isUnsafe = ({ findings }: Clearance): boolean => findings.some(isFailure);

function refuse(outlook: Outlook, index: number, clearance: Clearance): ApplyResult {
  Object.assign(outlook.migrations[index], clearance, { state: 'refused' });
  return resultOf(outlook, isUnsafe(clearance) ? 'unsafe' : 'unknown');
}

async function dryRun(project: Project, connection: Connection, options: ApplyOptions): Promise<ApplyResult> {
  const outlook = await outlookFor(project, connection, options);
  for (const [index, clearance] of outlook.foreseen.entries()) {
    if (!clearance.clearedBy) return refuse(outlook, index, clearance);
    Object.assign(outlook.migrations[index], clearance, { state: 'ready' });
  }
  return resultOf(outlook, 'ready');
}

async function deploy(
  project: Project,
  connection: Connection,
  options: ApplyOptions,
  lock: Lock,
): Promise<ApplyResult> {
  const outlook = await outlookFor(project, connection, options);
  const { position, clearances, foreseen, migrations } = outlook;
  const barred = foreseen.findIndex(isUnsafe);
  if (barred >= 0) return refuse(outlook, barred, foreseen[barred]);

  const deployment = new Deployment(connection, lock, position.records);
  for (const { migration, state, record } of position.entries) {
    if (state === 'applied' && !record) await deployment.adopt(migration);
  }
  for (const [index, stage] of position.pending.entries()) {
    const clearance = await clearances.atItsTurn(index);
    if (!clearance.clearedBy) return refuse(outlook, index, clearance);
    const values = await valuesFor([stage], project, connection, options);
    const whole = project.migrations.find(({ id }) => id === stage.migration.id) as Migration;
    connection.activity = `applying ${stage.migration.file}`;
    try {
      await deployment.run(stage, whole, values);
    } catch (error) {
      if (!(error instanceof InputError && isRefusal(error.cause))) throw error;
      Object.assign(migrations[index], clearance, { state: 'failed', message: error.message });
      return resultOf(outlook, 'failed');
    }
    Object.assign(migrations[index], clearance, { state: 'applied' });
    options.onApplied?.(migrations[index]);
  }
  return resultOf(outlook, 'applied');
}

async function deployLocked(project: Project, connection: Connection, options: ApplyOptions): Promise<ApplyResult> {
  if (options.breakLock) await breakLock(connection);
  // Not even the lock's constraint is written to a database that it would refuse.
  refuseIfUnfit(await positionOf(project, connection, options), project, connection, options);
  const lock = await acquireLock(connection);
  try {
    return await deploy(project, connection, options, lock);
  } finally {
    await lock.release();
  }
}

/** Throws InputError if it cannot start, or loses the database. */
export async function apply(path = '.', options: ApplyOptions = {}): Promise<ApplyResult> {
  const written = await readableProject(path, options);
  const run = options.dryRun ? dryRun : deployLocked;
  return withProjectOnServer(options, written, (project, connection) =>
    withSolver(options.solver, (solver) => run(project, connection, { ...options, solver })),
  );
}
