// Decides the obligations of one migration, by putting each to the strategies in turn.
import { LIMITS } from '../base/limits';
import type { Decision, OpenDecision, Patience } from './inquiry/decision';
import { withFewestConditions } from './inquiry/fewest-conditions';
import { Inquiry } from './inquiry/inquiry';
import { SharedState } from './inquiry/shared-state';
import type { Proof } from './problem/attempt';
import type { Obligation, Problem } from './problem/problem';
import { areContradictory } from './proofs/consistency';
import { Budget, clockFor, workFor } from './solver/budget';
import type { SmtSolver } from './solver/questions';
import type { Stopwatch } from './stopwatch';
import { STRATEGIES } from './strategies';
import type { Strategy, StrategyResult } from './strategies/strategy';
import { Trial, type Witness } from './trial/trial';

const PATIENCE_ASCENDING: Patience[] = ['hasty', 'brief', 'full'];

export interface DecidingOptions {
  solver: SmtSolver;
  /** For each rule. */
  seconds: number;
  patience?: Patience;
  stopwatch?: Stopwatch;
  /** In place of the usual ones, to test those against these. */
  strategies?: Strategy[];
  /** Set if all rules together must keep to one budget. */
  within?: Budget;
}

const suffices = (patience: Patience, { needs = 'hasty' }: Strategy): boolean =>
  PATIENCE_ASCENDING.indexOf(patience) >= PATIENCE_ASCENDING.indexOf(needs);

function leftOpen({ budget, beyond, approximations, trial }: Inquiry): OpenDecision {
  const causes = new Set(approximations);
  if (trial.obstacle) causes.add(trial.obstacle);
  return { kind: 'open', budget, beyond, approximations: [...causes] };
}

export class Decider {
  /** The names of the premises that proofs were given. */
  readonly assumed = new Set<string>();
  /** Whether the clock or a crash had a say in any decision. */
  wasCutShort = false;
  private hasFailed = false;
  private readonly shared: SharedState;
  private readonly strategies: Strategy[];
  /** What each rule has left. */
  private readonly allowances = new Map<string, { seconds: number; work: number }>();

  constructor(
    private readonly problem: Problem,
    private readonly options: DecidingOptions,
  ) {
    const { solver, patience = 'full', strategies = STRATEGIES } = options;
    this.shared = new SharedState(problem, solver, patience);
    this.strategies = strategies.filter((strategy) => suffices(patience, strategy));
  }

  /** With `smallerThan`, it only looks for a counterexample of fewer nodes, as the rule is known to fail. */
  async decide(obligation: Obligation, smallerThan?: number): Promise<Decision> {
    const budget = this.budgetFor(obligation.rule);
    const isLenient = !this.problem.stage.isStrict;
    const decision = await this.inquire(new Inquiry(this.shared, obligation, budget, isLenient, smallerThan));
    this.keepRest(obligation.rule, budget);
    if (budget.wasCutShort) this.wasCutShort = true;
    if (decision.kind !== 'proved') this.hasFailed = true;
    if (this.isWorthAssuming(obligation, decision)) this.shared.passed.push(obligation);
    return decision;
  }

  /** The obligations of one rule share its time and work, and each brings a little more work with it. */
  private budgetFor(rule: string): Budget {
    const { seconds, within } = this.options;
    const usual = workFor(seconds) * LIMITS.work.patienceShares[this.shared.patience];
    const most = this.hasFailed ? Math.min(usual, workFor(seconds, LIMITS.work.afterFailure)) : usual;
    const left = this.allowances.get(rule) ?? { seconds, work: most };
    const work = Math.min(left.work, most) + LIMITS.work.perCheck;
    return within ? within.part(work) : new Budget(clockFor(seconds, left.seconds), work);
  }

  private keepRest(rule: string, budget: Budget): void {
    const seconds = (budget.clock.deadline - performance.now()) / 1000;
    this.allowances.set(rule, { seconds, work: Math.max(budget.work, 0) });
  }

  /** Whether later proofs gain from assuming that this check passes. */
  private isWorthAssuming(obligation: Obligation, decision: Decision): boolean {
    if (obligation.kind === 'violation') return false;
    if (decision.kind !== 'proved') return true;
    if (decision.conditions.length === 0) return false;
    if (decision.conditions.some(({ kind }) => kind === 'existing-data')) return true;
    // Long lists of seeds would burden every later proof with facts that none of them needs.
    return this.shared.passed.length < LIMITS.proofs.seedChecks;
  }

  private async inquire(inquiry: Inquiry): Promise<Decision> {
    for (const strategy of this.strategies) {
      const { isSpent, clock } = inquiry.budget;
      if (clock.timedOut || clock.crash) break;
      if (isSpent && !strategy.isLinear) continue;
      const lap = this.options.stopwatch?.start(strategy.name);
      if (strategy.appliesTo && !strategy.appliesTo(inquiry)) continue;
      const decision = await this.decideBy(strategy, inquiry);
      lap?.stop(decision !== undefined);
      if (decision) return decision;
    }
    return leftOpen(inquiry);
  }

  private async decideBy(strategy: Strategy, inquiry: Inquiry): Promise<Decision | undefined> {
    const { budget } = inquiry;
    if (strategy.asksSolver && inquiry.approximations.length > 0) {
      budget.limitTo(workFor(this.options.seconds, LIMITS.work.withPartialModel));
    }
    const result = await budget.unlessTooLarge(async () => strategy.decide(inquiry));
    return result && this.decisionFrom(result, inquiry);
  }

  private async decisionFrom(result: StrategyResult, inquiry: Inquiry): Promise<Decision | undefined> {
    switch (result.kind) {
      case 'hopeless':
        return { kind: 'open', budget: inquiry.budget, approximations: [] };
      case 'refuted':
        return this.acceptWitness(result.witness, inquiry);
      case 'proved': {
        const isFromStart = result.window === this.problem.whole;
        const proof = isFromStart ? await withFewestConditions(inquiry, result.proof) : result.proof;
        return this.acceptProof(proof, inquiry);
      }
    }
  }

  /**
   * The search looked only at the premises that the translation says can matter. What is shown to a user is checked
   * against all.
   */
  private acceptWitness(witness: Witness, inquiry: Inquiry): Decision | undefined {
    const { stage, whole } = this.problem;
    const premises = this.shared.patience === 'hasty' ? [] : whole.premises;
    const unmet = new Trial(stage, premises, () => [], { kind: 'any' }).unmet(witness.before);
    if (unmet.length > 0) return undefined;
    return { kind: 'refuted', witness, trial: inquiry.trial.unmetered() };
  }

  private async acceptProof({ premises, needed }: Proof, inquiry: Inquiry): Promise<Decision> {
    const { problem, solver, budget, obligation, smallerThan } = inquiry;
    // An empty database meets every condition.
    const conditions = problem.stage.startsEmpty ? [] : needed;
    // Conditions that no database can meet would prove anything, so the inquiry starts again without any.
    if (conditions.length > 0 && (await areContradictory(problem, conditions, solver, budget.clock))) {
      return this.inquire(new Inquiry(this.shared, obligation, budget, false, smallerThan));
    }
    for (const { name } of premises) this.assumed.add(name);
    for (const condition of conditions) this.shared.noteNeed(obligation.rule, condition);
    return { kind: 'proved', conditions };
  }
}
