// What the plan commands that reason about every database share: the task, the solver, and one clock for the search.
import type { Rule } from '../../language/model/migration';
import { frameStage } from '../../project/history/frame-stage';
import type { Stage } from '../../project/history/stages';
import { bindingTypes } from '../../prover/problem/premises';
import { problemOf } from '../../prover/problem/problem';
import { assertConsistent } from '../../prover/proofs/consistency';
import { Budget } from '../../prover/solver/budget';
import type { SmtSolver } from '../../prover/solver/questions';
import { type Solver, withSolver } from '../../prover/solver/solver';
import { StoppableSolver } from '../../prover/solver/stoppable-solver';
import { isNameParameter } from './task/compose';
import { concluded, type PlanAnswer } from './task/outcome';
import type { PlanResult } from './task/result';
import { beginSearch, type SearchControls, type SearchRun } from './task/search-record';
import type { Task, TaskOptions } from './task/task';

export interface PlanProofOptions extends TaskOptions, SearchControls {
  /** The project's invariants must hold after every step, and not only at the start. */
  keepRules?: boolean;
  /** A solver to reuse across calls. The caller closes it. */
  solver?: Solver;
}

export interface PlanProver extends SearchRun {
  task: Task;
  /** The rules that must hold after every step. */
  kept: Rule[];
  solver: SmtSolver;
}

/** All the time that is left, on a clock of its own, so that one question's crash or timeout does not end the next. */
export const budgetForQuestion = ({ clock }: PlanProver): Budget => new Budget(clock.secondsLeft);

/** The result of `search`. Throws InputError if no database fits `given` and the rules. */
export function withProver(
  task: Task,
  options: PlanProofOptions,
  bounds: PlanResult['bounds'],
  search: (prover: PlanProver) => Promise<PlanAnswer>,
): Promise<PlanResult> {
  const kept = options.keepRules ? task.invariants : [];
  const { clock, record } = beginSearch(options);
  return withSolver(options.solver, (solver) => {
    const prover = { task, kept, clock, record, solver: new StoppableSolver(solver, clock) };
    return concluded(record, bounds, async () => {
      await assertConsistent(problemOf(frameStage(task)), prover.solver, budgetForQuestion(prover));
      return search(prover);
    });
  });
}

/** The names and parameters that the user wrote. */
export const shownBindings = (stage: Stage): string[] =>
  [...bindingTypes(stage).keys()].filter((name) => !isNameParameter(name));
