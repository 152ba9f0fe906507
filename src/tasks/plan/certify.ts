// `plan certify`: does a plan reach the goal from every database that fits `given`?
import { DEFAULT_TIMEOUT_SECONDS } from '../../base/limits';
import { runMigration } from '../../interpreter/run';
import type { Rule } from '../../language/model/migration';
import type { Stage } from '../../project/history/stages';
import { judge } from '../../prover/judge';
import { type Obligation, problemOf } from '../../prover/problem/problem';
import type { Witness } from '../../prover/trial/trial';
import { expressionWarnings } from '../advise/warnings/kinds/unchecked-expression';
import { statementsOf } from '../advise/warnings/statement-view';
import { FindingWriter } from '../findings/findings';
import { type PlanProofOptions, type PlanProver, shownBindings, withProver } from './prover';
import { followedBy, instantiated, stageBefore } from './task/compose';
import type { PlanStep } from './task/file';
import { type PlanAnswer, planned, traceOf } from './task/outcome';
import type { PlanResult } from './task/result';
import { loadTask, planOf } from './task/task';

export type Certificate =
  | { verdict: 'certified' }
  | { verdict: 'unknown'; message: string }
  /** `stages` lead up to the failure. */
  | { verdict: 'refuted'; message: string; witness: Witness; stages: Stage[] };

/** What goes wrong after the first `length` steps. `demanded` is what the next step requires, or else the goal. */
function failureText(witness: Witness, plan: PlanStep[], length: number, demanded: Rule[]): string {
  const stepAt = (number: number): string => `step ${number}, ${plan[number - 1].action.name},`;
  if (witness.kind === 'abort') return `Neo4j refuses ${stepAt(length)} as ${witness.failure.message}`;
  const { broken } = witness;
  if (!demanded.includes(broken)) return `${stepAt(length)} breaks ${witness.rule}: ${broken.complaint}`;
  if (length < plan.length) return `${stepAt(length + 1)} requires ${broken.text}`;
  return `the plan does not reach the goal: ${broken.complaint}`;
}

/** Each prefix of the plan must run, and leave what the next step requires. */
export async function certificateFor(
  plan: PlanStep[],
  { task, kept, solver, clock }: PlanProver,
): Promise<Certificate> {
  const actions = plan.map(instantiated);
  const stages = [stageBefore(plan, task)];
  for (const action of actions) stages.push(followedBy(stages[stages.length - 1], action));
  let doubt: string | undefined;
  for (const [length, stage] of stages.entries()) {
    const promised = length > 0 ? [...actions[length - 1].ensures, ...kept] : [];
    const demanded = actions.at(length)?.requires ?? task.frame.ensures;
    const problem = problemOf({ ...stage, wanted: [...promised, ...demanded] });
    // The checks of the earlier steps are proved already, unless one of them is in doubt.
    const firstUnproved = length > 0 && doubt === undefined ? stages[length - 1].timeline.operations.length : 0;
    const isUnproved = ({ kind, operation }: Obligation): boolean => kind === 'violation' || operation >= firstUnproved;
    const obligations = problem.obligations.filter(isUnproved);
    const seconds = Math.min(DEFAULT_TIMEOUT_SECONDS, clock.secondsLeft);
    const { refuted, open } = await judge({ ...problem, obligations }, { solver, seconds });
    const witness = refuted.at(0)?.witness;
    if (witness) {
      const message = failureText(witness, plan, length, demanded);
      return { verdict: 'refuted', message, witness, stages: stages.slice(0, length + 1) };
    }
    clock.throwIfStopped();
    const writer = new FindingWriter(problem, task.project.sources);
    doubt ??= open.map(({ obligation, decision }) => writer.unknown(obligation, decision).message).at(0);
  }
  return doubt === undefined ? { verdict: 'certified' } : { verdict: 'unknown', message: doubt };
}

/** Proofs take it that no expression fails. This names those that are likeliest to. */
export function assumptionsOf(plan: PlanStep[]): string | undefined {
  const notes = new Set<string>();
  for (const { action } of plan) {
    const warnings = statementsOf(action).flatMap((statement) => expressionWarnings(statement));
    for (const { message } of warnings) notes.add(`in ${action.name}, ${message}`);
  }
  return notes.size > 0 ? [...notes].join('; ') : undefined;
}

function answerFrom(certificate: Certificate, steps: PlanStep[]): PlanAnswer {
  const plan = steps.map(planned);
  switch (certificate.verdict) {
    case 'certified':
      return { ...certificate, plan, message: assumptionsOf(steps) };
    case 'unknown':
      return { ...certificate, plan };
    case 'refuted': {
      const { verdict, message, witness, stages } = certificate;
      const { before, schedule } = witness;
      const worlds = stages.map(({ timeline }) => runMigration(timeline.operations, before, schedule).world);
      return { verdict, message, plan, ...traceOf(worlds, shownBindings(stages[0])) };
    }
  }
}

export async function certifyPlan(file: string, options: PlanProofOptions = {}): Promise<PlanResult> {
  const task = await loadTask(file, options);
  const steps = planOf(task);
  return withProver(task, options, undefined, async (prover) => answerFrom(await certificateFor(steps, prover), steps));
}
