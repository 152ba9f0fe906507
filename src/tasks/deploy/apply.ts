// Verifies what is pending, and runs what passes.
import { InputError } from '../../base/errors';
import { requireParameters } from '../../language/model/given-parameters';
import type { Migration, Project } from '../../language/model/migration';
import { Executor } from '../../neo4j/database/execute';
import { type Connection, withConnection } from '../../neo4j/driver/connection';
import { DatabaseError } from '../../neo4j/driver/errors';
import { Deployment } from '../../neo4j/history/deploy';
import { acquireLock, breakLock } from '../../neo4j/history/lock';
import { type Position, positionOf } from '../../neo4j/history/position';
import { keyOf } from '../../neo4j/history/records';
import type { Stage } from '../../project/history/stages';
import { withSolver } from '../../prover/solver/solver';
import type { MigrationResult, Verdict } from '../findings/result';
import { type PreflightOptions, preflightStages, readableProject, valuesFor } from '../inspect/preflight';
import type { PreflightFinding } from '../inspect/result';
import { type VerifyOptions, verifyStages } from '../verify/verify';
import { entriesOf, hasLooseBatches } from './status';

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
  clearedBy?: 'proof' | 'assumptions' | 'preflight' | 'allow' | 'earlier run';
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

type Clearance = Pick<AppliedMigration, 'clearedBy' | 'findings'>;

const isNamed = (name: string, migration: Migration): boolean =>
  [keyOf(migration), migration.id, migration.file].includes(name);

function refuseIfUnfit(position: Position, project: Project, connection: Connection, options: ApplyOptions): void {
  const { entries, foreign, records, pending } = position;
  const allowed = options.allow ?? [];
  const stray = allowed.find((name) => !project.migrations.some((each) => isNamed(name, each)));
  if (stray !== undefined) {
    throw new InputError(`--allow takes the file name of a migration, and none is called ${stray}`);
  }
  if (new Set(entries.map(({ migration }) => keyOf(migration))).size < entries.length) {
    throw new InputError('two migrations have one file name, so the history could not tell them apart');
  }
  const isUnadopted = entries.some(({ migration, record }) => !record && foreign?.has(migration));
  if (foreign && !options.adopt && (records.length === 0 || isUnadopted)) {
    throw new InputError(
      `this database has the history of ${foreign.runner}. Go on using that, or take over from it with --adopt`,
    );
  }
  const blocked = entriesOf(position, project).find(
    ({ state }, index) =>
      state === 'edited' ||
      state === 'missing' ||
      (hasLooseBatches(entries[index]) && !allowed.some((name) => isNamed(name, entries[index].migration))),
  );
  if (blocked) throw new InputError(`${blocked.file}: ${blocked.note}`);
  requireParameters(
    pending.map(({ migration }) => migration),
    options,
  );
  for (const { migration } of pending) {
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
      new Executor(migration, {}).textOf(step);
    }
  }
}

class Gate {
  constructor(
    private readonly project: Project,
    private readonly connection: Connection,
    private readonly options: ApplyOptions,
    private readonly position: Position,
  ) {}

  /** What clears it without a look at the data. */
  private standing({ migration }: Stage, { verdict }: MigrationResult): Clearance['clearedBy'] {
    const entry = this.position.entries.find((each) => each.migration.id === migration.id);
    if (verdict === 'safe') return 'proof';
    if (this.options.allow?.some((name) => isNamed(name, migration))) return 'allow';
    // Only its record is missing.
    return entry?.state === 'partial' && migration.steps.length === 0 ? 'earlier run' : undefined;
  }

  /** Just before it runs. */
  async clear(stage: Stage, proof: MigrationResult): Promise<Clearance> {
    const { project, connection, options } = this;
    const inspector = new Executor(stage.migration, await valuesFor([stage], project, connection, options)).inspector(
      connection.read,
    );
    for (const rule of stage.migration.requires) {
      const offenders = await inspector.offenders(inspector.searchesFor(rule));
      if (offenders) {
        return {
          findings: [
            { kind: 'requires', rule: rule.name, message: `it requires ${rule.text}`, ...rule.location, offenders },
          ],
        };
      }
    }
    const standing = this.standing(stage, proof);
    if (standing) return { clearedBy: standing, findings: [] };
    let areMet = proof.verdict === 'conditional';
    for (const { query } of proof.findings) areMet &&= (await connection.read(query ?? '')).length === 0;
    if (areMet) return { clearedBy: 'assumptions', findings: [] };
    const [{ verdict, findings }] = (await preflightStages([stage], project, connection, options)).migrations;
    return { clearedBy: verdict === 'safe' ? 'preflight' : undefined, findings };
  }

  /** Looks ahead at all of them, before anything is written. Undefined for those that only their turn can decide. */
  async foresee(proofs: MigrationResult[]): Promise<(Clearance | undefined)[]> {
    const { pending } = this.position;
    const standing = pending.map((stage, index) => this.standing(stage, proofs[index]));
    const needsData = (index: number): boolean => !standing[index] || pending[index].migration.requires.length > 0;
    const isRisky = (index: number): boolean =>
      needsData(index) && (this.options.dryRun === true || (index > 0 && /^un/.test(proofs[index].verdict)));
    const count = [...pending.keys()].findLastIndex(isRisky) + 1;
    const results =
      count > 0
        ? (
            await preflightStages(pending.slice(0, count), this.project, this.connection, {
              ...this.options,
              rehearse: false,
            })
          ).migrations
        : [];
    return pending.map((_, index) => {
      const { verdict, findings = [] } = results.at(index) ?? {};
      const isBarred = verdict === 'unsafe' && (!standing[index] || findings.some(({ kind }) => kind === 'requires'));
      if (isBarred) return { findings };
      const clearedBy = standing[index] ?? (verdict === 'safe' ? 'preflight' : undefined);
      return clearedBy || findings.length > 0 ? { clearedBy, findings: clearedBy ? [] : findings } : undefined;
    });
  }
}

const isUnsafe = ({ findings }: Clearance): boolean => findings.some(({ kind }) => kind !== 'unsupported');

async function applyPending(
  project: Project,
  connection: Connection,
  options: ApplyOptions,
  deploy?: (position: Position) => Deployment,
): Promise<ApplyResult> {
  const position = await positionOf(project, connection, options);
  refuseIfUnfit(position, project, connection, options);
  const { pending, drift, entries } = position;
  const proofs = (await verifyStages(project, pending, { ...options, fixes: false })).migrations;
  const gate = new Gate(project, connection, options, position);
  const foreseen = await gate.foresee(proofs);
  const migrations = proofs.map(({ file, version, name, verdict }): AppliedMigration => ({
    file,
    version,
    name,
    verdict,
    state: 'waiting',
    findings: [],
  }));
  const end = (verdict: ApplyResult['verdict']): ApplyResult => ({ formatVersion: 1, verdict, migrations, drift });
  const refuse = (index: number, clearance: Clearance = { findings: [] }): ApplyResult => {
    Object.assign(migrations[index], clearance, { state: 'refused' });
    return end(isUnsafe(clearance) ? 'unsafe' : 'unknown');
  };

  const barred = foreseen.findIndex((each) => !each?.clearedBy && (!deploy || (each && isUnsafe(each))));
  if (!deploy) {
    for (const [index, each] of migrations.slice(0, barred < 0 ? undefined : barred).entries()) {
      Object.assign(each, foreseen[index], { state: 'ready' });
    }
  }
  if (barred >= 0) return refuse(barred, foreseen[barred]);
  if (!deploy) return end('ready');

  const deployment = deploy(position);
  for (const { migration } of entries.filter(({ state, record }) => state === 'applied' && !record)) {
    await deployment.adopt(migration);
  }
  for (const [index, stage] of pending.entries()) {
    const clearance = await gate.clear(stage, proofs[index]);
    if (!clearance.clearedBy) return refuse(index, clearance);
    const values = await valuesFor([stage], project, connection, options);
    connection.activity = `applying ${stage.migration.file}`;
    try {
      await deployment.run(stage, project.migrations.find(({ id }) => id === stage.migration.id) as Migration, values);
    } catch (error) {
      if (!(error instanceof InputError && error.cause instanceof DatabaseError && error.cause.isRefusal)) throw error;
      Object.assign(migrations[index], clearance, { state: 'failed', message: error.message });
      return end('failed');
    }
    Object.assign(migrations[index], clearance, { state: 'applied' });
    options.onApplied?.(migrations[index]);
  }
  return end('applied');
}

/** Throws InputError if it cannot start, or loses the database. */
export async function apply(path = '.', options: ApplyOptions = {}): Promise<ApplyResult> {
  const project = await readableProject(path, options);
  return withConnection(options, project.connection, (connection) =>
    withSolver(options.solver, async (solver) => {
      if (options.dryRun) return applyPending(project, connection, { ...options, solver });
      if (options.breakLock) await breakLock(connection);
      // Not even the lock's constraint is written to a database that it would refuse.
      refuseIfUnfit(await positionOf(project, connection, options), project, connection, options);
      const lock = await acquireLock(connection);
      return applyPending(
        project,
        connection,
        { ...options, solver },
        ({ records }) => new Deployment(connection, lock, records),
      ).finally(() => lock.release());
    }),
  );
}
