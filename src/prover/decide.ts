// Decides the obligations of one migration, by putting each to the strategies in turn.
import { LIMITS } from '../base/limits';
import { withFewestConditions } from './fewest-conditions';
import type { Proof } from './problem/attempt';
import { type Condition, labelsApart, namesUnused } from './problem/conditions';
import { KeyHolders } from './problem/key-holders';
import type { Obligation, Problem } from './problem/problem';
import { isSatisfiable } from './proofs/consistency';
import { Windows } from './proofs/windows';
import { Budget, clockFor, workFor } from './solver/budget';
import type { SmtSolver } from './solver/questions';
import type { Stopwatch } from './stopwatch';
import { STRATEGIES } from './strategies';
import { type Case, type Decision, Inquiry, type Patience, type Result } from './strategies/inquiry';
import type { Strategy } from './strategies/strategy';
import { Trial } from './trial/trial';

const PATIENCE: Patience[] = ['hasty', 'brief', 'full'];
/** Of the work that a rule is usually allowed. */
const SHARE: Record<Patience, number> = { hasty: 0.25, brief: 0.5, full: 1 };

export interface Deciding {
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

const needKey = (rule: string, { kind, name }: Pick<Condition, 'kind' | 'name'>): string =>
  JSON.stringify([rule, kind, name]);

export class Decider {
  /** The names of the premises that proofs were given. */
  readonly assumed = new Set<string>();
  /** Whether the clock or a crash had a say in any decision. */
  wasCutShort = false;
  private hasFailed = false;
  private readonly shared: Case;
  /** What each rule has left. */
  private readonly allowances = new Map<string, { seconds: number; work: number }>();
  private readonly needs = new Set<string>();

  constructor(
    private readonly problem: Problem,
    private readonly options: Deciding,
  ) {
    const { stage, translation, types } = problem;
    const { solver, patience = 'full' } = options;
    const apart = stage.isStrict ? undefined : labelsApart(stage);
    const lastingApart: Case['apart'] = apart && types && ((a, b) => (types.stayApart(a, b) ? apart(a, b) : undefined));
    let keyHolders: KeyHolders | undefined;
    this.shared = {
      problem,
      solver,
      patience,
      windows: new Windows(problem, solver, lastingApart && { listed: [], apart: lastingApart }),
      keyHolders: () => (keyHolders ??= new KeyHolders(translation.updates)),
      apart,
      lastingApart,
      unusedNames: stage.isStrict ? [] : namesUnused(stage),
      passed: [],
      isKnownToNeed: (rule, condition) => this.needs.has(needKey(rule, condition)),
      keptWhenEmpty: new Set(),
      prefersWindows: false,
      vainQuestions: 0,
    };
  }

  /** With `smallerThan`, it only looks for a counterexample of fewer nodes, as the rule is known to fail. */
  async decide(obligation: Obligation, smallerThan?: number): Promise<Decision> {
    const { seconds, within } = this.options;
    const { passed, patience } = this.shared;
    const usual = Math.min(
      workFor(seconds) * SHARE[patience],
      this.hasFailed ? workFor(seconds, LIMITS.work.afterFailure) : Infinity,
    );
    const left = this.allowances.get(obligation.rule) ?? { seconds, work: usual };
    const work = Math.min(left.work, usual) + LIMITS.work.perCheck;
    const budget = within?.part(work) ?? new Budget(clockFor(seconds, left.seconds), work);
    const decision = await this.inquire(
      new Inquiry(this.shared, obligation, budget, !this.problem.stage.isStrict, smallerThan),
    );
    const secondsLeft = (budget.clock.deadline - performance.now()) / 1000;
    this.allowances.set(obligation.rule, { seconds: secondsLeft, work: Math.max(budget.work, 0) });
    this.wasCutShort ||= budget.wasCutShort;
    this.hasFailed ||= decision.kind !== 'proved';

    const needsNothing = decision.kind === 'proved' && decision.conditions.length === 0;
    // Long lists of seeds would burden every later proof with facts that none of them needs.
    const isSpare =
      decision.kind === 'proved' &&
      passed.length >= LIMITS.proofs.seedChecks &&
      decision.conditions.every(({ kind }) => kind !== 'existing-data');
    if (!needsNothing && !isSpare && obligation.kind !== 'violation') passed.push(obligation);
    return decision;
  }

  private async inquire(inquiry: Inquiry): Promise<Decision> {
    const { stopwatch, seconds, strategies = STRATEGIES } = this.options;
    for (const strategy of strategies) {
      if (PATIENCE.indexOf(strategy.needs ?? 'hasty') > PATIENCE.indexOf(this.shared.patience)) continue;
      const { isSpent, clock } = inquiry.budget;
      if (clock.timedOut || clock.crash) break;
      if (isSpent && !strategy.isLinear) continue;
      const lap = stopwatch?.start(strategy.name);
      if (strategy.appliesTo?.(inquiry) === false) continue;
      if (strategy.asksSolver && inquiry.approximations.length > 0) {
        inquiry.budget.limitTo(workFor(seconds, LIMITS.work.withPartialModel));
      }
      const result = await inquiry.budget.unlessTooLarge(async () => strategy.decide(inquiry));
      const decision = result && (await this.decisionFrom(result, inquiry));
      lap?.stop(decision !== undefined);
      if (decision) return decision;
    }
    const { budget, beyond, approximations, trial } = inquiry;
    const causes = [...approximations, ...(trial.obstacle ? [trial.obstacle] : [])];
    return { kind: 'open', budget, beyond, approximations: [...new Set(causes)] };
  }

  private async decisionFrom(result: Result, inquiry: Inquiry): Promise<Decision | undefined> {
    const { stage, whole } = this.problem;
    if (result === 'hopeless') return { kind: 'open', budget: inquiry.budget, approximations: [] };
    if ('proof' in result) {
      const isWhole = result.window === whole;
      return this.proved(isWhole ? await withFewestConditions(inquiry, result.proof) : result.proof, inquiry);
    }
    // The search looked only at the premises that the translation says can matter. What is shown to a user is
    // checked against all.
    const premises = this.shared.patience === 'hasty' ? [] : whole.premises;
    const unmet = new Trial(stage, premises, () => [], { kind: 'any' }).unmet(result.witness.before);
    return unmet.length === 0
      ? { kind: 'refuted', witness: result.witness, trial: inquiry.trial.unmetered() }
      : undefined;
  }

  private async proved({ premises, needed }: Proof, inquiry: Inquiry): Promise<Decision> {
    const { problem, solver, budget, obligation, smallerThan } = inquiry;
    // An empty database meets every condition.
    const conditions = problem.stage.startsEmpty ? [] : needed;
    // Conditions that no database can meet would prove anything.
    if (conditions.length > 0 && !(await isSatisfiable(problem, conditions, solver, budget.clock))) {
      return this.inquire(new Inquiry(this.shared, obligation, budget, false, smallerThan));
    }
    for (const { name } of premises) this.assumed.add(name);
    for (const condition of conditions) this.needs.add(needKey(obligation.rule, condition));
    return { kind: 'proved', conditions };
  }
}
