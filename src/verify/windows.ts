// Cuts a long migration into short windows. What is proved at the end of one is the premise of the next, so the work
// grows with the number of steps, and not with all the ways in which they combine.
import { anyMeet, symbolsWritten } from '../logic/action';
import { not } from '../logic/boolean';
import { Regression } from '../logic/regress';
import { subterms } from '../logic/term';
import type { Solver } from '../solver/solver';
import { Budget } from './budget';
import { constraintPremise, type Premise, rulePremise } from './premises';
import type { Obligation, Problem, Window } from './problem';
import { type Attempt, prove } from './prover';

/** A rule may be broken for a few statements. After this many, a window ends even if that loses the rule. */
const LONGEST_WINDOW = 4;
const STEPS_PER_UPDATE = 100;
const MOST_DEFINITIONS = 4;

const ATTEMPTS = [
  ['near', 'quick'],
  ['all', 'quick'],
  ['all', 'patient'],
] as const;

export class Windows {
  private readonly found: Window[];
  private examined = 0;
  private readonly writesBefore = [0];
  /** For each rule that could not be carried on, where it was last known, and the times since at which it was in doubt. */
  readonly losses = new Map<Premise, { window: Window; times: number[] }>();

  constructor(
    private readonly problem: Problem,
    private readonly solver: Solver,
    private readonly seconds: number,
  ) {
    this.found = [problem.whole];
    for (const [index, { kind }] of problem.stage.timeline.operations.entries())
      this.writesBefore.push(this.writesBefore[index] + Number(kind === 'write'));
  }

  private writesBetween(from: number, to: number): number {
    return this.writesBefore[to] - this.writesBefore[from];
  }

  /** Whether cutting could shorten the way to this operation by much. */
  isFar(operation: number): boolean {
    return this.writesBetween(0, operation) > LONGEST_WINDOW;
  }

  /** Whether the whole way back gives a formula in which many steps build on each other. */
  async isTangled({ fails, time }: Obligation): Promise<boolean> {
    const { regression } = this.problem.whole;
    const goal = await new Budget(this.seconds).unlessTooLarge(() =>
      regression.regress(fails, time, STEPS_PER_UPDATE * (time + 100)),
    );
    return !goal || subterms([goal]).filter(({ op }) => op.kind === 'defined').length > MOST_DEFINITIONS;
  }

  /** The last window that starts at or before the operation. `passed` holds the unproved checks before it. */
  async before(operation: number, passed: Obligation[]): Promise<Window> {
    const { translation, stage } = this.problem;
    while (this.examined < Math.min(operation, translation.times.length - 1)) {
      const next = ++this.examined;
      const isBoundary = stage.timeline.operations[next]?.kind !== 'commit' && translation.settled.has(next);
      if (isBoundary && translation.times[next] > this.found[this.found.length - 1].time)
        await this.tryCut(next, passed);
    }
    return this.found.findLast((window) => window.operation <= operation) as Window;
  }

  /** The constraints that hold at an operation because Neo4j has checked them. */
  private enforced(operation: number): Premise[] {
    const previous = this.problem.stage.timeline.operations[operation - 1];
    if (!('constraints' in previous)) return [];
    const isChecked = previous.kind === 'commit';
    const constraints = previous.constraints.filter(
      (each) => !each.uncertain && (isChecked || each.requirement === 'unique'),
    );
    return constraints.map(constraintPremise);
  }

  /** Makes up to `tries` attempts, each dearer than the last. */
  private async holds(attempt: Omit<Attempt, 'reach'>, tries: number): Promise<boolean> {
    for (const [reach, effort] of ATTEMPTS.slice(0, tries)) {
      const outcome = await prove({ ...attempt, reach }, effort, this.solver, new Budget(this.seconds));
      if (outcome.proved || outcome.isFinal) return outcome.proved;
    }
    return false;
  }

  private async tryCut(operation: number, passed: Obligation[]): Promise<void> {
    const { translation, stage } = this.problem;
    const window = this.found[this.found.length - 1];
    const time = translation.times[operation];
    const written = new Set(translation.updates.slice(window.time, time).flatMap(symbolsWritten));
    const isLastChance = this.writesBetween(window.operation, operation) >= LONGEST_WINDOW;
    const goals = stage.wanted.map((rule) => rulePremise(rule, stage.migration));
    const constraints = stage.schema.constraints.map(constraintPremise);
    const premises = this.enforced(operation);

    for (const candidate of new Set([...window.premises, ...goals].filter((each) => !premises.includes(each)))) {
      const wasKnown = window.premises.includes(candidate);
      const attempt = {
        window,
        obligation: { fails: not(candidate.formula), time },
        passed: passed.filter((each) => each.operation < operation),
      };
      const isShort = this.writesBetween(window.operation, operation) === 1;
      if (anyMeet(candidate.symbols, written) ? await this.holds(attempt, wasKnown ? (isShort ? 3 : 2) : 1) : wasKnown)
        premises.push(candidate);
      else if (wasKnown && (goals.includes(candidate) || constraints.includes(candidate))) {
        const loss = this.losses.get(candidate);
        this.losses.set(candidate, {
          window,
          times: [...(loss?.window === window ? loss.times.slice(0, 1) : []), time],
        });
        if (!isLastChance) return;
      }
    }
    for (const each of premises) this.losses.delete(each);
    this.found.push({ operation, time, regression: new Regression(translation.updates, time), premises });
  }
}
