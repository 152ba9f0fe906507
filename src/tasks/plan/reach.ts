// `plan reach`: can any database that fits `given` be driven to the goal? Sequences of actions grow at the front. One
// that cannot end a shortest trace is dropped, so when none is left the goal is out of reach at any length.
import { DEFAULT_MAX_STEPS } from '../../base/limits';
import type { Regression } from '../../logic/regression/regress';
import { atTime } from '../../logic/terms/at-time';
import { and, not, or } from '../../logic/terms/boolean';
import { conjuncts, FALSE, type Term } from '../../logic/terms/term';
import type { Premise } from '../../prover/problem/premise';
import { constraintPremise, premise, rulePremise } from '../../prover/problem/premises';
import { proveBySolver } from '../../prover/proofs/solver-proof';
import type { Effort } from '../../prover/solver/budget';
import { budgetForQuestion, type PlanProofOptions, type PlanProver, shownBindings, withProver } from './prover';
import { type Trace, TraceFinder } from './reach-trace';
import { Aliasing, Sequence } from './sequence';
import { type PlanAnswer, traceOf } from './task/outcome';
import type { PlanResult } from './task/result';
import { loadTask } from './task/task';

export interface PlanReachOptions extends PlanProofOptions {
  maxSteps?: number;
}

/** In a shortest trace, the first step cannot be left out. That says nothing where its new nodes are passed on. */
const NEEDS_FIRST_STEP = 'the first step is needed';

const appliesUnder = (regression: Regression, { name }: Premise): boolean =>
  name !== NEEDS_FIRST_STEP || !(regression instanceof Aliasing);

const assumption = (formula: Term): Premise => premise('', formula, () => true);

/** Why a sequence has neither a proof nor a trace. */
function doubtAbout(sequence: Sequence): string {
  const subject = sequence.actions.map(({ name }) => name).join(', then ') || 'the start';
  const doubt = `graphmig found neither a proof nor an example for ${subject}`;
  let cause = sequence.problem.translation.checks.find(({ kind }) => kind === 'doubt')?.rule;
  if (cause === undefined && sequence.passesUuids) cause = 'a new UUID that is passed to a later step';
  return cause ? `${doubt}; it has no model of ${cause}` : doubt;
}

class Reach {
  private readonly traces: TraceFinder;
  private readonly empty: Sequence;

  constructor(private readonly prover: PlanProver) {
    this.traces = new TraceFinder(prover);
    this.empty = new Sequence([], prover);
  }

  async answer(maxSteps: number): Promise<PlanAnswer> {
    const { record, task } = this.prover;
    const already = await this.fromStart(this.empty, []);
    if (already) return this.reached(already);
    record.ruledOut = 0;
    const lasting = await this.lastingFacts();
    const isGoalExcluded = await this.isImpossible(this.empty, this.empty.goals[0], lasting, 'quick');
    let endings = isGoalExcluded ? [] : [this.empty];
    for (let length = 1; length <= maxSteps + 1 && endings.length > 0; length++) {
      const longer: Sequence[] = [];
      for (const ending of endings) {
        const needsFirstStep = this.notReachedBy(ending);
        for (const action of task.actions) {
          const sequence = new Sequence([action, ...ending.actions], this.prover);
          record.tried++;
          if (await this.isImpossible(sequence, sequence.mayReach, [...lasting, needsFirstStep], 'quick')) continue;
          // The round after the last only asks whether the answer holds at any length.
          if (length > maxSteps) return { verdict: 'unreachable' };
          const trace = await this.fromStart(sequence, [needsFirstStep]);
          if (trace) return this.reached(trace);
          longer.push(sequence);
        }
      }
      record.ruledOut = length;
      endings = longer;
    }
    if (endings.length === 0) record.ruledOut = maxSteps;
    return { verdict: 'unreachable', anyLength: true };
  }

  private reached({ worlds, moves }: Trace): PlanAnswer {
    return { verdict: 'reachable', ...traceOf(worlds, shownBindings(this.empty.problem.stage), moves) };
  }

  /** That the start is none from which the ending alone surely reaches the goal. */
  private notReachedBy(ending: Sequence): Premise {
    const suffices = budgetForQuestion(this.prover).run(() => ending.suffices) ?? FALSE;
    return { ...assumption(not(suffices)), name: NEEDS_FIRST_STEP };
  }

  /** Whether it is proved that `claim` cannot hold: under each of the sequence's regressions, or `only` under one. */
  private async isImpossible(
    sequence: Sequence,
    claim: Term,
    known: Premise[],
    effort: Effort,
    only?: Regression,
  ): Promise<boolean> {
    const { solver, clock } = this.prover;
    const budget = budgetForQuestion(this.prover);
    const all = [...known, ...sequence.typing];
    const isProved = await budget.unlessTooLarge(async () => {
      for (const regression of only ? [only] : sequence.regressions()) {
        await clock.breathe();
        const premises = all.filter((each) => appliesUnder(regression, each));
        const window = { operation: 0, time: 0, regression, premises };
        const obligation = { fails: claim, time: 0 };
        const { proved } = await proveBySolver(
          { window, obligation, passed: [], reach: 'all' },
          effort,
          solver,
          budget,
        );
        if (!proved) return false;
      }
      return true;
    });
    return isProved === true && !sequence.passesUuids;
  }

  /** What holds at the start, and stays true for as long as the goal is not reached. */
  private async lastingFacts(): Promise<Premise[]> {
    const { stage, whole } = this.empty.problem;
    const enforced = [
      ...stage.schema.constraints.filter(({ uncertain }) => !uncertain).map(constraintPremise),
      ...this.prover.kept.map((rule) => rulePremise(rule, stage.migration)),
    ];
    const steps = this.prover.task.actions.map((action) => new Sequence([action], this.prover));
    const others = whole.premises.filter((each) => !enforced.includes(each));
    const facts = new Set(others.flatMap(({ formula }) => conjuncts(formula).map(assumption)));
    // A fact that is dropped may have been what kept another.
    let sizeBefore: number;
    do {
      sizeBefore = facts.size;
      for (const step of steps) {
        for (const fact of facts) {
          if (!(await this.keeps(step, fact, [...enforced, ...facts]))) facts.delete(fact);
        }
      }
    } while (facts.size < sizeBefore);
    return [...enforced, ...facts];
  }

  /** Whether it is proved that the fact holds after one action, unless the goal held before it. */
  private keeps(step: Sequence, fact: Premise, known: Premise[]): Promise<boolean> {
    const breaks = and(step.mayRun, not(step.goals[0]), not(atTime(fact.formula, step.times[1])));
    return this.isImpossible(step, or(step.isDoubtful, breaks), known, 'quick');
  }

  /** A trace from a database that fits `given`. Without one, it is either proved that there is none, or a doubt is noted. */
  private async fromStart(sequence: Sequence, assumed: Premise[]): Promise<Trace | undefined> {
    const known = [...this.empty.problem.whole.premises, ...assumed];
    const regressions = budgetForQuestion(this.prover).run(() => [...sequence.regressions()]);
    let isOpen = !regressions;
    for (const regression of regressions ?? []) {
      const isRuledOut = (effort: Effort): Promise<boolean> =>
        this.isImpossible(sequence, sequence.mayReach, known, effort, regression);
      if (await isRuledOut('quick')) continue;
      const small = await this.traces.find(sequence, regression, 'small');
      if (small) return small;
      if (await isRuledOut('patient')) continue;
      const large = await this.traces.find(sequence, regression, 'large');
      if (large) return large;
      isOpen = true;
    }
    if (isOpen) this.prover.record.doubt(doubtAbout(sequence), sequence.actions.length);
    return undefined;
  }
}

export async function reachGoal(file: string, options: PlanReachOptions = {}): Promise<PlanResult> {
  const task = await loadTask(file, options);
  const maxSteps = options.maxSteps ?? DEFAULT_MAX_STEPS;
  return withProver(task, options, { maxSteps }, (prover) => new Reach(prover).answer(maxSteps));
}
