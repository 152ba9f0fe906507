// `verify`: picks the stages to check, gets each its result, and adds the warnings and what is accepted.
import { DEFAULT_TIMEOUT_SECONDS } from '../../base/limits';
import type { Project } from '../../language/model/migration';
import { withReruns } from '../../project/history/reruns';
import { type HistoryOptions, type Stage, stagesOf } from '../../project/history/stages';
import { type LoadOptions, loadProject } from '../../project/load';
import { type Solver, withSolver } from '../../prover/solver/solver';
import { Advisor } from '../advise/warnings/advisor';
import {
  FINDING_VERDICTS,
  type MigrationResult,
  STANDING_ASSUMPTIONS,
  verdictsOf,
  type VerifyResult,
  worstOf,
} from '../findings/result';
import type { StageResult } from '../findings/stage-result';
import { applyAcceptances } from '../gate/acceptance';
import { StageCache } from '../gate/cache';
import { withFingerprints } from '../gate/fingerprints';
import { type Selection, selectStages } from '../gate/selection';
import { Helpers } from './helpers';
import { resultsOf } from './schedule';
import { statsOf } from './stats';

export interface VerifyOptions extends HistoryOptions, Selection {
  /** The time allowed for each rule of each migration. */
  timeoutSeconds?: number;
  /** A solver to reuse across calls. The caller closes it. */
  solver?: Solver;
  /** Whether to look for a proved fix for each unsafe migration. It does by default. */
  fixes?: boolean;
  /** A folder in which to keep verdicts between runs. */
  cacheDir?: string;
  /** Told how many of the migrations have a verdict, and the file that is being worked on. */
  onProgress?(this: void, done: number, total: number, current?: string): void;
  /** Add `stats` to the result. */
  stats?: boolean;
  /** The most threads that a long run may use. By default, one for each core; with a `solver`, one. */
  threads?: number;
}

function describeStage({ migration, timeline }: Stage, result: StageResult, advisor: Advisor): MigrationResult {
  const warnings = migration.isRerun
    ? []
    : [...migration.warnings, ...timeline.warnings, ...advisor.warningsFor(migration), ...result.warnings];
  return {
    file: migration.file,
    version: migration.version,
    name: migration.name,
    verdict: worstOf(result.findings.map(({ kind }) => FINDING_VERDICTS[kind])),
    warnings: warnings.map(({ location, ...rest }) => ({ ...rest, ...location })),
    findings: withFingerprints(result.findings, migration),
  };
}

const secondsFor = (project: Project, options: VerifyOptions): number =>
  options.timeoutSeconds ?? project.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS;

/** `unchecked` counts the migrations that are not among the stages. */
export async function verifyStages(
  project: Project,
  stages: Stage[],
  options: VerifyOptions,
  unchecked = 0,
  helpers?: Helpers,
): Promise<VerifyResult> {
  const startedAt = performance.now();
  const { cacheDir, onProgress, fixes: wantsFixes = true } = options;
  const results = await withSolver(options.solver, (solver) => {
    const tools = { project, solver, seconds: secondsFor(project, options), wantsFixes };
    const cache = cacheDir === undefined ? undefined : new StageCache(cacheDir, tools);
    return resultsOf(stages, { tools, cache, helpers, onProgress });
  });
  const advisor = new Advisor(project);
  const checked = stages.map((stage, index) => ({
    stage,
    assumed: results[index].assumed,
    result: describeStage(stage, results[index], advisor),
  }));
  const { stale, errors } = applyAcceptances(checked, project);
  const migrations = checked.map(({ result }) => result);
  const timed = migrations.map(({ file, name }, index) => ({ file, name, timings: results[index].timings }));
  const run = { milliseconds: performance.now() - startedAt, threads: helpers?.threads ?? 1 };
  return {
    formatVersion: 1,
    ...verdictsOf(migrations),
    migrations,
    unchecked,
    stale,
    leftOut: project.leftOut,
    runner: project.runner,
    runnerAssumptions: project.runnerAssumptions,
    error: errors.at(0),
    errors,
    assumptions: STANDING_ASSUMPTIONS,
    stats: options.stats ? statsOf(timed, run) : undefined,
  };
}

/** Undefined for a project that another thread could not read for itself. */
function helpersFor(project: Project, history: Stage[], options: VerifyOptions): Helpers | undefined {
  const { origin } = project;
  if (!origin) return undefined;
  const { transaction, fromEmpty, fixes: wantsFixes = true } = options;
  const settings = { origin, history: { transaction, fromEmpty }, seconds: secondsFor(project, options), wantsFixes };
  const mostThreads = options.threads ?? (options.solver ? 1 : undefined);
  return new Helpers(project, history, settings, mostThreads);
}

/** Verifies a project that is already loaded. Throws InputError if its assumptions contradict each other. */
export async function verifyProject(loaded: Project, options: VerifyOptions = {}): Promise<VerifyResult> {
  const project = withReruns(loaded, options);
  const all = stagesOf(project, options);
  const stages = await selectStages(all, project, options);
  const helpers = helpersFor(project, all, options);
  return verifyStages(project, stages, options, all.length - stages.length, helpers);
}

/** Verifies a project folder, a bare folder of migrations, or one migration. Throws InputError if it cannot start. */
export async function verify(path = '.', options: VerifyOptions & LoadOptions = {}): Promise<VerifyResult> {
  return verifyProject(await loadProject(path, options), options);
}
