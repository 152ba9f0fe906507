// `plan certify`: does a plan reach the goal from every database that fits `given`?
import { DEFAULT_TIMEOUT_SECONDS } from '../../base/limits';
import { runMigration } from '../../interpreter/run';
import type { Rule } from '../../language/model/migration';
import type { Stage } from '../../project/history/stages';
import { judge } from '../../prover/judge';
import { bindingTypes } from '../../prover/problem/premises';
import { problemOf } from '../../prover/problem/problem';
import { assertConsistent } from '../../prover/proofs/consistency';
import type { SmtSolver } from '../../prover/solver/questions';
import { type Solver, withSolver } from '../../prover/solver/solver';
import type { Witness } from '../../prover/trial/trial';
import { expressionWarnings } from '../advise/warnings/kinds/unchecked-expression';
import { statementsOf } from '../advise/warnings/statement-view';
import { FindingWriter } from '../findings/findings';
import { followedBy, frameStage, instantiated } from './task/compose';
import type { PlanStep } from './task/file';
import { concluded, planned, traceOf } from './task/outcome';
import type { PlanResult } from './task/result';
import { loadTask, planOf, type Task, type TaskOptions } from './task/task';
import { Watch, type WatchOptions } from './task/watch';

export interface PlanProofOptions extends TaskOptions, WatchOptions {
  /** The project's invariants must hold after every step, and not only at the start. */
  keepRules?: boolean;
  /** A solver to reuse across calls. The caller closes it. */
  solver?: Solver;
}

export interface Prover {
  task: Task;
  /** The rules that must hold after every step. */
  kept: Rule[];
  solver: SmtSolver;
  watch: Watch;
}

export function withProver<Result>(
  task: Task,
  options: PlanProofOptions,
  work: (prover: Prover) => Promise<Result>,
): Promise<Result> {
  const kept = options.keepRules ? task.invariants : [];
  const watch = new Watch(options);
  return withSolver(options.solver, (solver) => work({ task, kept, watch, solver: watch.watching(solver) }));
}

export const assertPossible = ({ task, solver, watch }: Prover): Promise<void> =>
  assertConsistent(problemOf(frameStage(task)), solver, watch.budget);

/** The names and parameters that the user wrote. */
export const shownBindings = (stage: Stage): string[] =>
  [...bindingTypes(stage).keys()].filter((name) => !name.startsWith('$@'));

export type Certificate =
  | { verdict: 'certified' }
  | { verdict: 'unknown'; message: string }
  /** `stages` lead up to the failure. */
  | { verdict: 'refuted'; message: string; witness: Witness; stages: Stage[] };

/** Each prefix of the plan must run, and leave what the next step requires. */
export async function certificateFor(plan: PlanStep[], { task, kept, solver, watch }: Prover): Promise<Certificate> {
  const actions = plan.map(instantiated);
  const stages = [frameStage(task, plan)];
  for (const action of actions) stages.push(followedBy(stages[stages.length - 1], action));
  let doubt: string | undefined;
  for (const [length, stage] of stages.entries()) {
    const last = length > 0 ? actions[length - 1] : undefined;
    const next = actions.at(length);
    const demanded = next?.requires ?? task.frame.ensures;
    const problem = problemOf({ ...stage, wanted: [...(last ? [...last.ensures, ...kept] : []), ...demanded] });
    const isNew = ({ kind, operation }: (typeof problem.obligations)[number]): boolean =>
      kind === 'violation' || doubt !== undefined || operation >= (stages[length - 1]?.timeline.operations.length ?? 0);
    const seconds = Math.min(DEFAULT_TIMEOUT_SECONDS, watch.secondsLeft);
    const { refuted, open } = await judge(
      { ...problem, obligations: problem.obligations.filter(isNew) },
      { solver, seconds },
    );
    const stepAt = (number: number): string => `step ${number}, ${plan[number - 1].action.name},`;
    const witness = refuted.at(0)?.witness;
    if (witness) {
      const message =
        witness.kind === 'abort'
          ? `Neo4j refuses ${stepAt(length)} as ${witness.failure.message}`
          : !demanded.includes(witness.broken)
            ? `${stepAt(length)} breaks ${witness.rule}: ${witness.broken.complaint}`
            : next
              ? `${stepAt(length + 1)} requires ${witness.broken.text}`
              : `the plan does not reach the goal: ${witness.broken.complaint}`;
      return { verdict: 'refuted', message, witness, stages: stages.slice(0, length + 1) };
    }
    watch.check();
    const writer = new FindingWriter(problem, task.project.sources);
    doubt ??= open.map(({ obligation, decision }) => writer.unknown(obligation, decision).message).at(0);
  }
  return doubt === undefined ? { verdict: 'certified' } : { verdict: 'unknown', message: doubt };
}

/** Proofs take it that no expression fails. This names those that are likeliest to. */
export function assumptionsOf(plan: PlanStep[]): string | undefined {
  const notes = plan.flatMap(({ action }) =>
    statementsOf(action).flatMap((each) =>
      expressionWarnings(each).map(({ message }) => `in ${action.name}, ${message}`),
    ),
  );
  return [...new Set(notes)].join('; ') || undefined;
}

export async function certifyPlan(file: string, options: PlanProofOptions = {}): Promise<PlanResult> {
  const task = await loadTask(file, options);
  const steps = planOf(task);
  return withProver(task, options, (prover) =>
    concluded(prover.watch, undefined, async () => {
      await assertPossible(prover);
      const certificate = await certificateFor(steps, prover);
      const plan = steps.map(planned);
      if (certificate.verdict === 'certified') return { ...certificate, plan, message: assumptionsOf(steps) };
      if (certificate.verdict === 'unknown') return { ...certificate, plan };
      const { verdict, message, witness, stages } = certificate;
      const worlds = stages.map(
        ({ timeline }) => runMigration(timeline.operations, witness.before, witness.schedule).world,
      );
      return { verdict, message, plan, ...traceOf(worlds, shownBindings(stages[0])) };
    }),
  );
}
