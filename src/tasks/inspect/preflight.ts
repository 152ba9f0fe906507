// Are the pending migrations safe on this graph?
import { InputError } from '../../base/errors';
import { loadGraph } from '../../interpreter/graph-file';
import type { ParameterOptions } from '../../language/model/given-parameters';
import type { Project } from '../../language/model/migration';
import { sampleQuery } from '../../neo4j/database/inspector';
import { withNodes } from '../../neo4j/database/named-nodes';
import { liveValues } from '../../neo4j/database/parameters';
import { withProjectOnServer } from '../../neo4j/database/server';
import { type Connection, type ConnectionOptions, namesDatabase, type Row } from '../../neo4j/driver/connection';
import { positionOf, type PositionOptions } from '../../neo4j/history/position';
import { checkVersions, expectedSchema, isUpTo } from '../../project/history/in-force';
import { type Stage, stagesOf } from '../../project/history/stages';
import { type LoadOptions, loadProject } from '../../project/load';
import { bindingTypes } from '../../prover/problem/premises';
import type { Problem } from '../../prover/problem/problem';
import { type Solver, withSolver } from '../../prover/solver/solver';
import { isFailure } from './findings';
import { firstOperationOf, invariantsAtStart, joinedProblem, obligationsFrom, questionFor } from './precondition';
import { preflightOnGraph } from './preflight-file';
import { LivePreflight } from './preflight-live';
import { rehearse } from './rehearse';
import type { PreflightFinding, PreflightMigration, PreflightResult, PrintedQuery } from './result';

export interface PreflightOptions extends LoadOptions, ConnectionOptions, PositionOptions, ParameterOptions {
  /** Where no query settles it, run the migrations in a transaction and roll it back. 'always' skips the queries. */
  rehearse?: boolean | 'always';
  solver?: Solver;
}

/** A migration that was not reached has no list of findings. */
function verdictFor(findings: PreflightFinding[] | undefined): PreflightMigration['verdict'] {
  if (findings?.length === 0) return 'safe';
  return findings?.some(isFailure) ? 'unsafe' : 'unknown';
}

function overallVerdict(migrations: PreflightMigration[]): PreflightResult['verdict'] {
  if (migrations.some(({ verdict }) => verdict === 'unsafe')) return 'unsafe';
  return migrations.some(({ verdict }) => verdict === 'unknown') ? 'unknown' : 'safe';
}

function resultOf(stages: Stage[], all: PreflightFinding[][], rehearsed?: true): PreflightResult {
  const migrations = stages.map(({ migration: { file, version, name } }, index): PreflightMigration => {
    const findings = all.at(index);
    const verdict = verdictFor(findings);
    return { file, version, name, verdict, findings: findings ?? [], rehearsed: findings ? rehearsed : undefined };
  });
  return { formatVersion: 1, verdict: overallVerdict(migrations), migrations, drift: [] };
}

/** The parameters of the stages, and the nodes that they name. */
export async function valuesFor(
  stages: Stage[],
  project: Project,
  { read }: Connection,
  options: ParameterOptions,
): Promise<Row> {
  const bindings = stages.flatMap((stage) => [...bindingTypes(stage)]);
  const names = bindings.filter(([, type]) => type === 'NODE').map(([name]) => name);
  const migrations = stages.map(({ migration }) => migration);
  return withNodes(await liveValues(migrations, options, read), names, project.nameKey, read);
}

export async function preflightStages(
  stages: Stage[],
  project: Project,
  connection: Connection,
  options: PreflightOptions,
): Promise<PreflightResult> {
  const values = await valuesFor(stages, project, connection, options);
  if (options.rehearse !== 'always') {
    const all = await withSolver(options.solver, (solver) =>
      new LivePreflight(stages, connection, values, solver).run(),
    );
    const asked = resultOf(stages, all);
    if (asked.verdict !== 'unknown' || !options.rehearse) return asked;
  }
  return resultOf(stages, await rehearse(stages, connection, values), true);
}

/** Without a database, the migrations after `since` are pending. */
function pendingInFiles(project: Project, options: PositionOptions): Stage[] {
  checkVersions(options, project);
  const pending = project.migrations.filter(
    (each) => !isUpTo(options.since, each) && (options.to === undefined || isUpTo(options.to, each)),
  );
  const schema = expectedSchema(project, options, (each) => isUpTo(options.since, each));
  return stagesOf(project, options, { schema, left: new Map(pending.map((each) => [each, each])) });
}

/** The project without its rollbacks. Throws InputError if any part of it cannot be read. */
export async function readableProject(path: string, options: LoadOptions): Promise<Project> {
  const project = await loadProject(path, { ...options, rollbacks: false });
  if (project.errors.length > 0) throw project.errors[0];
  return project;
}

/** On the graph that `graph` builds, or else on the live database, to which it writes nothing. */
export async function preflight(path = '.', options: PreflightOptions = {}): Promise<PreflightResult> {
  const project = await readableProject(path, options);
  if (options.graph === undefined) {
    return withProjectOnServer(options, project, async (live, connection) => {
      const { pending, drift } = await positionOf(live, connection, options);
      return { ...(await preflightStages(pending, live, connection, options)), drift };
    });
  }
  if (options.rehearse) throw new InputError('--rehearse needs a live database');
  const stages = pendingInFiles(project, options);
  return resultOf(stages, preflightOnGraph(loadGraph(options.graph, project.cwd), stages, project, options));
}

async function pendingAnywhere(project: Project, options: PreflightOptions): Promise<Stage[]> {
  const isLive = options.graph === undefined && namesDatabase(options, project.connection);
  if (!isLive) return pendingInFiles(project, options);
  const { pending } = await withProjectOnServer(options, project, (live, connection) =>
    positionOf(live, connection, options),
  );
  return pending;
}

function printedQueries(problem: Problem, start: number, file: string): PrintedQuery[] {
  return obligationsFrom(start, problem).map((obligation) => {
    const { sure, gap } = questionFor(obligation, problem);
    return { file, rule: obligation.rule, queries: (gap?.possible ?? sure).map(sampleQuery), inexact: gap?.cause };
  });
}

/** The queries that `preflight` runs on a graph that keeps the rules. It needs a database only to tell what is pending. */
export async function preflightQueries(
  path = '.',
  options: PreflightOptions = {},
): Promise<{ formatVersion: 1; questions: PrintedQuery[] }> {
  const project = await readableProject(path, options);
  const stages = await pendingAnywhere(project, options);
  const held = invariantsAtStart(stages);
  const questions = stages.flatMap((stage, index) => {
    const { file, requires } = stage.migration;
    const before = joinedProblem(stages, index, held, requires);
    const own = joinedProblem(stages, index + 1, held, stage.wanted);
    const start = firstOperationOf(stage, own);
    return [...printedQueries(before, start, file), ...printedQueries(own, start, file)];
  });
  return { formatVersion: 1, questions: questions.filter(({ queries, inexact }) => queries.length > 0 || inexact) };
}
