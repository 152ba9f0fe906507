import { applyAcceptances, withFingerprints } from '../gate/acceptance';
import { StageCache } from '../gate/cache';
import { selectStages, type Selection } from '../gate/selection';
import type { Project } from '../model/migration';
import { loadProject, type LoadOptions } from '../project/load';
import { type Solver, withSolver } from '../solver/solver';
import { Advisor } from '../warnings/advisor';
import { type HistoryOptions, type Stage, stagesOf } from './history';
import {
  FINDING_VERDICTS,
  type MigrationResult,
  STANDING_ASSUMPTIONS,
  verdictsOf,
  type VerifyResult,
  worstOf,
} from './result';
import type { StageResult, Tools } from './stage';

export interface VerifyOptions extends HistoryOptions, Selection {
  /** The time allowed for each rule of each migration. */
  timeoutSeconds?: number;
  /** A solver to reuse across calls. The caller closes it. */
  solver?: Solver;
  /** Whether to look for a proved fix for each unsafe migration. It does by default. */
  fixes?: boolean;
  /** A folder in which to keep verdicts between runs. */
  cacheDir?: string;
  /** Told how many of the migrations have a verdict. */
  onProgress?(this: void, done: number, total: number): void;
}

export const DEFAULT_TIMEOUT_SECONDS = 20;
/** While some migrations wait for Z3, the others get on with their own work. */
const LANES = 4;
/** Shared terms are dropped only between rounds, so that results do not depend on which lane is ahead. */
const STAGES_PER_ROUND = 128;

async function resultsOf(
  stages: Stage[],
  tools: Tools,
  { cacheDir, onProgress }: VerifyOptions,
): Promise<StageResult[]> {
  const cache = cacheDir === undefined ? undefined : new StageCache(cacheDir, tools);
  const results = stages.map((stage) => cache?.read(stage));
  const pending = [...results.keys()].filter((index) => !results[index]);
  const failures = new Map<number, unknown>();
  let done = stages.length - pending.length;
  if (pending.some((index) => stages[index].wanted.length + stages[index].schema.constraints.length > 0))
    tools.solver.warmUp();
  while (pending.length > 0) {
    // A run that the cache answers never loads the prover.
    const { forgetOldTerms, verifyStage } = await import('./stage');
    const round = pending.splice(0, STAGES_PER_ROUND).values();
    const lane = async (): Promise<void> => {
      for (const index of round) {
        onProgress?.(done++, stages.length);
        results[index] = await verifyStage(stages[index], tools).catch(
          (error: unknown) => void failures.set(index, error),
        );
        if (results[index]?.isRepeatable) cache?.write(stages[index], results[index]);
      }
    };
    forgetOldTerms();
    await Promise.all(Array.from({ length: LANES }, lane));
    if (failures.size > 0) throw failures.get(Math.min(...failures.keys()));
  }
  return results as StageResult[];
}

function describeStage({ migration, timeline }: Stage, result: StageResult, advisor: Advisor): MigrationResult {
  const warnings = [...migration.warnings, ...timeline.warnings, ...advisor.warningsFor(migration), ...result.warnings];
  return {
    file: migration.file,
    version: migration.version,
    name: migration.name,
    verdict: worstOf(result.findings.map(({ kind }) => FINDING_VERDICTS[kind])),
    warnings: warnings.map(({ location, ...rest }) => ({ ...rest, ...location })),
    findings: withFingerprints(result.findings, migration),
  };
}

/** `unchecked` counts the migrations that are not among the stages. */
export async function verifyStages(
  project: Project,
  stages: Stage[],
  options: VerifyOptions,
  unchecked = 0,
): Promise<VerifyResult> {
  const seconds = options.timeoutSeconds ?? project.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS;
  const results = await withSolver(options.solver, (solver) =>
    resultsOf(stages, { project, solver, seconds, wantsFixes: options.fixes ?? true }, options),
  );
  const advisor = new Advisor(project);
  const checked = stages.map((stage, index) => ({
    stage,
    assumed: results[index].assumed,
    result: describeStage(stage, results[index], advisor),
  }));
  const { stale, errors } = applyAcceptances(checked, project);
  const migrations = checked.map(({ result }) => result);
  return {
    formatVersion: 1,
    ...verdictsOf(migrations),
    migrations,
    unchecked,
    stale,
    leftOut: project.leftOut,
    runner: project.runner,
    error: errors.at(0),
    errors,
    assumptions: STANDING_ASSUMPTIONS,
  };
}

/** Verifies a project that is already loaded. Throws InputError if its assumptions contradict each other. */
export async function verifyProject(project: Project, options: VerifyOptions = {}): Promise<VerifyResult> {
  const all = stagesOf(project, options);
  const stages = await selectStages(all, project, options);
  return verifyStages(project, stages, options, all.length - stages.length);
}

/** Verifies a project folder, a bare folder of migrations, or one migration. Throws InputError if it cannot start. */
export async function verify(path = '.', options: VerifyOptions & LoadOptions = {}): Promise<VerifyResult> {
  return verifyProject(await loadProject(path, options), options);
}
