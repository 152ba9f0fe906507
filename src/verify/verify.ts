import type { Project } from '../model/migration';
import { loadProject, type LoadOptions } from '../project/load';
import { type Solver, withSolver } from '../solver/solver';
import { Advisor } from '../warnings/advisor';
import { Budget } from './budget';
import type { Condition } from './conditions';
import { assertConsistent } from './consistency';
import { Decider } from './decide';
import { FindingWriter } from './findings';
import { type HistoryOptions, type Stage, stagesOf } from './history';
import { neverMatching } from './never-matching';
import { type Obligation, type Problem, problemOf } from './problem';
import {
  type Finding,
  FINDING_VERDICTS,
  type MigrationResult,
  STANDING_ASSUMPTIONS,
  type VerifyResult,
  worstOf,
} from './result';
import type { Trial, Witness } from './trial';

export interface VerifyOptions extends HistoryOptions {
  /** The time allowed for each rule of each migration. */
  timeoutSeconds?: number;
  /** A solver to reuse across calls. The caller closes it. */
  solver?: Solver;
}

export const DEFAULT_TIMEOUT_SECONDS = 20;
/** After a rule has failed, this many more of its checks are tried for a smaller counterexample. */
const MOST_RETRIES = 3;

/** When a procedure hides a failure, the migration goes on, and may break rules that it would otherwise keep. */
function consequencesOf(witness: Witness, trial: Trial): Witness[] {
  if (witness.kind !== 'abort' || !witness.failure.isHidden) return [];
  return trial.stage.wanted.flatMap(
    (broken) => trial.with({ kind: 'violation', broken }).confirm(witness.before) ?? [],
  );
}

/** A rule gets one finding of its worst kind, or one for each kind of condition. */
async function findingsOf(
  problem: Problem,
  writer: FindingWriter,
  solver: Solver,
  seconds: number,
): Promise<Finding[]> {
  const decider = new Decider(problem, solver, seconds);
  const unsafe = new Map<string, Finding>();
  const unknown = new Map<string, Finding>();
  const conditional = new Map<string, { obligation: Obligation; conditions: Condition[] }>();
  const retries = new Map<string, number>();
  const keyOf = ({ kind, rule }: { kind: string; rule: string }): string => `${kind} ${rule}`;
  const sizeOf = (finding: Finding | undefined): number | undefined => finding?.counterexample?.nodes.length;
  for (const obligation of problem.obligations) {
    const key = keyOf(obligation);
    const tries = retries.get(key) ?? 0;
    if (sizeOf(unsafe.get(key)) === 0 || tries >= MOST_RETRIES) continue;
    const decision = await decider.decide(obligation, sizeOf(unsafe.get(key)));
    if (decision.kind === 'proved') {
      for (const condition of decision.conditions) {
        const group = `${condition.kind} ${key}`;
        if (!conditional.get(group)?.conditions.push(condition))
          conditional.set(group, { obligation, conditions: [condition] });
      }
      continue;
    }
    retries.set(key, tries + 1);
    if (decision.kind === 'refuted') {
      for (const witness of [decision.witness, ...consequencesOf(decision.witness, decision.trial)])
        unsafe.set(keyOf(witness), writer.unsafe(witness, decision.trial));
    } else if (!unknown.has(key)) unknown.set(key, writer.unknown(obligation, decision));
  }
  const assumed = [...conditional.values()].filter(({ obligation }) => !unsafe.has(keyOf(obligation)));
  return [
    ...unsafe.values(),
    ...[...unknown].flatMap(([key, finding]) => (unsafe.has(key) ? [] : [finding])),
    ...assumed.map(({ obligation, conditions }) => writer.conditional(obligation, conditions)),
  ];
}

async function verifyStage(
  stage: Stage,
  project: Project,
  advisor: Advisor,
  solver: Solver,
  seconds: number,
): Promise<MigrationResult> {
  const { migration, timeline } = stage;
  const problem = problemOf(stage);
  await assertConsistent(problem, solver, new Budget(seconds));
  const findings = await findingsOf(problem, new FindingWriter(problem, project.sources), solver, seconds);
  const warnings = [
    ...migration.warnings,
    ...timeline.warnings,
    ...advisor.warningsFor(migration),
    ...(await neverMatching(problem, solver, seconds)),
  ].map(({ location, ...rest }) => ({
    ...rest,
    ...location,
  }));
  const verdict = worstOf(findings.map(({ kind }) => FINDING_VERDICTS[kind]));
  return { file: migration.file, version: migration.version, name: migration.name, verdict, warnings, findings };
}

/** Verifies a project that is already loaded. Throws InputError if its assumptions contradict each other. */
export function verifyProject(project: Project, options: VerifyOptions = {}): Promise<VerifyResult> {
  const seconds = options.timeoutSeconds ?? project.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS;
  return withSolver(options.solver, async (solver) => {
    const [migrations, advisor] = [[] as MigrationResult[], new Advisor(project)];
    for (const stage of stagesOf(project, options))
      migrations.push(await verifyStage(stage, project, advisor, solver, seconds));
    const verdict = worstOf(migrations.map((each) => each.verdict));
    const errors = project.errors.map(({ message, location }) => ({ message, ...location }));
    const { leftOut, runner } = project;
    return {
      formatVersion: 1,
      verdict,
      migrations,
      leftOut,
      runner,
      error: errors.at(0),
      errors,
      assumptions: STANDING_ASSUMPTIONS,
    };
  });
}

/** Verifies a project folder, a bare folder of migrations, or one migration. Throws InputError if it cannot start. */
export async function verify(path = '.', options: VerifyOptions & LoadOptions = {}): Promise<VerifyResult> {
  return verifyProject(await loadProject(path, options), options);
}
