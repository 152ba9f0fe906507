// Cuts a long migration into short windows. What is proved at the end of one is the premise of the next, so the work
// grows with the number of steps, and not with all the ways in which they combine.
import { LIMITS } from '../../base/limits';
import { memoized } from '../../base/remembering';
import { Effects } from '../../logic/regression/polarity';
import { Regression } from '../../logic/regression/regress';
import { anyMeet, symbolsWritten } from '../../logic/terms/action';
import { not } from '../../logic/terms/boolean';
import { withScratchTerms } from '../../logic/terms/term-table';
import type { Stage } from '../../project/history/stages';
import type { Proof } from '../problem/attempt';
import type { Conditions } from '../problem/conditions';
import type { Premise } from '../problem/premise';
import { constraintPremise, rulePremise } from '../problem/premises';
import { mayFalsify, type Obligation, type Problem, type Window } from '../problem/problem';
import { Budget, type Clock } from '../solver/budget';
import type { SmtSolver } from '../solver/questions';
import { Carrier } from './carrier';
import { EnforcedConstraints } from './enforced';

/** A window without its regression, which would hold on to every term that it has made. */
type Cut = Omit<Window, 'regression'>;

/** Of a rule that could not be carried on. */
interface Loss {
  /** Where it was last known. */
  cut: Cut;
  /** The first and the latest time since then at which it was in doubt. */
  times: number[];
}

/** The premises that some statement can turn false, and all that may become premises later. */
function premisesAtStake({ stage, translation, whole, types }: Problem): Premise[] {
  const effects = new Effects(translation.updates);
  const known = new Set(whole.premises);
  const threatened = whole.premises.filter((premise) => mayFalsify(effects, premise, types));
  const newRules = stage.wanted.map((rule) => rulePremise(rule, stage.migration)).filter((each) => !known.has(each));
  // These become premises while they are enforced, and may be dropped again.
  const newConstraints = stage.timeline.operations
    .filter((operation) => operation.kind === 'constrain')
    .map(({ constraint }) => constraintPremise(constraint));
  return [...threatened, ...newRules, ...newConstraints];
}

function mustHoldAgain(premise: Premise, { wanted, schema, migration }: Stage): boolean {
  return (
    wanted.some((rule) => rulePremise(rule, migration) === premise) ||
    schema.constraints.some((constraint) => constraintPremise(constraint) === premise)
  );
}

/** How often Z3 is asked whether a premise holds at a cut. */
function solverRounds(wasKnown: boolean, writes: number, failures: number): number {
  if (wasKnown) return writes === 1 ? 3 : 2;
  return failures < LIMITS.proofs.vainCuts ? 1 : 0;
}

export class Windows {
  private readonly cuts: Cut[];
  /** The last operation before which a cut has been considered. */
  private examined = 0;
  private workLeft = LIMITS.work.windows.first;
  /** For each operation, and for the end. */
  private readonly writesBefore = [0];
  private readonly enforced: EnforcedConstraints;
  private readonly carrier: Carrier;
  private readonly atStake = memoized(() => premisesAtStake(this.problem));
  /** For each premise, at how many cuts in a row it could not be proved. */
  private readonly failures = new Map<Premise, number>();
  private readonly losses = new Map<Premise, Loss>();

  /** `lasting` are the conditions that hold throughout the migration if they hold at its start. */
  constructor(
    private readonly problem: Problem,
    solver: SmtSolver,
    lasting: Conditions | undefined,
  ) {
    const { operations } = problem.stage.timeline;
    this.cuts = [problem.whole];
    this.enforced = new EnforcedConstraints(operations);
    this.carrier = new Carrier(problem, solver, lasting);
    let writes = 0;
    for (const { kind } of operations) {
      if (kind === 'write') writes++;
      this.writesBefore.push(writes);
    }
  }

  /** The statements that write, from one operation up to another. */
  writesBetween(from: number, to: number): number {
    return this.writesBefore[to] - this.writesBefore[from];
  }

  /** Whether cutting could shorten the way to this operation by much. */
  isFar(operation: number): boolean {
    return this.writesBetween(0, operation) > LIMITS.proofs.windowWrites;
  }

  /** One statement by itself, of which nothing is known but the constraints. */
  aloneAt(operation: number): Window | undefined {
    const { translation, stage } = this.problem;
    if (stage.timeline.operations[operation]?.kind !== 'write' || !translation.settled.has(operation)) return undefined;
    return this.opened({ operation, time: translation.times[operation], premises: this.enforced.at(operation) });
  }

  /** The last window that starts at or before the operation. `passed` holds the unproved checks before it. */
  async before(operation: number, passed: Obligation[], clock: Clock): Promise<Window> {
    const { translation, whole } = this.problem;
    const last = Math.min(operation, translation.times.length - 1);
    while (this.examined < last && !clock.timedOut) {
      this.examined++;
      if (this.canCutAt(this.examined)) await this.spendOnCut(this.examined, passed, clock);
    }
    const cut = this.cuts.findLast((each) => each.operation <= operation) ?? whole;
    return cut === whole ? whole : this.opened(cut);
  }

  /** Where a rule was last known, and the times since at which it was in doubt. */
  lossOf(rule: Premise): { window: Window; times: number[] } | undefined {
    const loss = this.losses.get(rule);
    return loss && { window: this.opened(loss.cut), times: loss.times };
  }

  /** A proof in a window, with all that its premises rest on. */
  fromStart(proof: Proof): Proof {
    return this.carrier.fromStart(proof);
  }

  private get lastCut(): Cut {
    return this.cuts[this.cuts.length - 1];
  }

  private opened(cut: Cut): Window {
    return { ...cut, regression: new Regression(this.problem.translation.updates, cut.time) };
  }

  private canCutAt(operation: number): boolean {
    const { translation, stage } = this.problem;
    const isBoundary = stage.timeline.operations[operation]?.kind !== 'commit' && translation.settled.has(operation);
    return isBoundary && translation.times[operation] > this.lastCut.time;
  }

  private async spendOnCut(operation: number, passed: Obligation[], clock: Clock): Promise<void> {
    const budget = new Budget(clock, this.workLeft + LIMITS.work.windows.perCut);
    // These outlive the cut, so their terms are made before the scratch terms.
    const enforced = this.enforced.at(operation);
    await withScratchTerms(() => this.tryCut(operation, enforced, passed, budget));
    this.workLeft = Math.max(budget.work, 0);
  }

  /** Cuts before the operation, unless that would lose a rule which a few more statements may restore. */
  private async tryCut(operation: number, enforced: Premise[], passed: Obligation[], budget: Budget): Promise<void> {
    const { translation, stage } = this.problem;
    const cut = this.lastCut;
    const window = this.opened(cut);
    const time = translation.times[operation];
    const effects = new Effects(translation.updates.slice(cut.time, time));
    const writes = this.writesBetween(cut.operation, operation);
    const earlier = passed.slice(0, passed.findLastIndex((check) => check.operation < operation) + 1);
    const premises = new Set([...cut.premises, ...enforced]);

    for (const candidate of this.atStake()) {
      const wasKnown = premises.has(candidate);
      if (enforced.includes(candidate) || !this.mayChange(candidate, wasKnown, effects)) continue;
      const attempt = { window, obligation: { fails: not(candidate.formula), time }, passed: earlier };
      const failures = this.failures.get(candidate) ?? 0;
      if (await this.carrier.carries(candidate, attempt, solverRounds(wasKnown, writes, failures), budget)) {
        this.failures.set(candidate, 0);
        premises.add(candidate);
        continue;
      }
      this.failures.set(candidate, failures + 1);
      premises.delete(candidate);
      if (!wasKnown || !mustHoldAgain(candidate, stage)) continue;
      this.noteLoss(candidate, time);
      if (writes < LIMITS.proofs.windowWrites) return;
    }
    this.addCut(operation, time, premises);
  }

  /** Whether the effects can take away a premise that was known, or establish one that was not. */
  private mayChange(premise: Premise, wasKnown: boolean, effects: Effects): boolean {
    if (wasKnown) return mayFalsify(effects, premise, this.problem.types);
    return anyMeet(premise.symbols, effects.updates.flatMap(symbolsWritten));
  }

  private noteLoss(premise: Premise, time: number): void {
    const cut = this.lastCut;
    const earlier = this.losses.get(premise);
    const times = earlier?.cut === cut ? [earlier.times[0], time] : [time];
    this.losses.set(premise, { cut, times });
  }

  private addCut(operation: number, time: number, premises: Set<Premise>): void {
    for (const lost of this.losses.keys()) {
      if (premises.has(lost)) this.losses.delete(lost);
    }
    // A list that stays the same object is indexed only once.
    const previous = this.lastCut.premises;
    const isSame = premises.size === previous.length && previous.every((premise) => premises.has(premise));
    this.cuts.push({ operation, time, premises: isSame ? previous : [...premises] });
  }
}
