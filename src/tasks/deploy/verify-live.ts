// `verify` with a live database: its schema, only what is pending, and the assumptions settled.
import type { Project } from '../../language/model/migration';
import { withProjectOnServer } from '../../neo4j/database/server';
import type { Connection } from '../../neo4j/driver/connection';
import { positionOf } from '../../neo4j/history/position';
import type { Stage } from '../../project/history/stages';
import { loadProject } from '../../project/load';
import { withSolver } from '../../prover/solver/solver';
import { type Finding, verdictOf, verdictsOf, type VerifyResult, worstOf } from '../findings/result';
import { selectStages } from '../gate/selection';
import { isFailure } from '../inspect/findings';
import { type PreflightOptions, preflightStages } from '../inspect/preflight';
import type { PreflightMigration } from '../inspect/result';
import { type VerifyOptions, verifyStages } from '../verify/verify';

export type LiveVerifyOptions = VerifyOptions & Omit<PreflightOptions, 'graph' | 'rehearse'>;

const leavesDataAlone = ({ timeline }: Stage): boolean => timeline.operations.every(({ kind }) => kind === 'constrain');

const hasValues = ({ migration }: Stage, { params }: LiveVerifyOptions): boolean =>
  [...migration.parameters.keys()].every((name) => params?.[name] !== undefined);

async function findsNothing({ query }: Finding, connection: Connection): Promise<boolean> {
  const exceptions = await connection.read(query ?? '');
  return exceptions.length === 0;
}

/** `hasExceptions` says that the query of the assumption has found rows. */
function settleByPreflight(finding: Finding, preflight: PreflightMigration, hasExceptions: boolean): void {
  const failure = preflight.findings.find((each) => each.rule === finding.rule && isFailure(each));
  if (failure) finding.settled = { verdict: 'unsafe', offenders: failure.offenders };
  else if (preflight.verdict === 'safe') finding.settled = { verdict: 'safe', offenders: [] };
  else if (hasExceptions) finding.settled = { verdict: 'unknown', offenders: [] };
}

/** Settles the assumptions among the findings of the last of `stages`, which are all that run up to it. */
async function settle(
  findings: Finding[],
  stages: Stage[],
  project: Project,
  connection: Connection,
  options: LiveVerifyOptions,
): Promise<void> {
  const isUnchanged = stages.slice(0, -1).every(leavesDataAlone);
  const open: Finding[] = [];
  for (const finding of findings.filter(({ query }) => query)) {
    connection.activity = `settling ${finding.rule}`;
    const isMet = isUnchanged && (await findsNothing(finding, connection));
    if (isMet) finding.settled = { verdict: 'safe', offenders: [] };
    else open.push(finding);
  }
  // After other writes the query would look at the wrong graph, and its rows need not be fatal. Preflight tells.
  if (open.length === 0 || !stages.every((stage) => hasValues(stage, options))) return;
  const { migrations } = await preflightStages(stages, project, connection, options);
  for (const finding of open) settleByPreflight(finding, migrations[migrations.length - 1], isUnchanged);
}

async function verifyPending(
  project: Project,
  connection: Connection,
  options: LiveVerifyOptions,
): Promise<VerifyResult> {
  const { pending, drift } = await positionOf(project, connection, options);
  const stages = await selectStages(pending, project, { ...options, since: undefined });
  const skipped = Math.max(project.migrations.length - stages.length, 0);
  const result = await verifyStages(project, stages, options, skipped);
  // Rollbacks do not run, so the database says nothing of their assumptions.
  const forward = pending.filter(({ migration }) => project.migrations.some(({ id }) => id === migration.id));
  for (const [index, migration] of result.migrations.entries()) {
    const turn = forward.indexOf(stages[index]);
    if (turn >= 0) await settle(migration.findings, forward.slice(0, turn + 1), project, connection, options);
    migration.verdict = worstOf(migration.findings.map(verdictOf));
  }
  return { ...result, ...verdictsOf(result.migrations), drift };
}

export async function verifyLive(path = '.', options: LiveVerifyOptions = {}): Promise<VerifyResult> {
  const written = await loadProject(path, options);
  return withProjectOnServer(options, written, (project, connection) =>
    withSolver(options.solver, (solver) => verifyPending(project, connection, { ...options, solver })),
  );
}
