// The deciding of one obligation: what its strategies may use, and what they have learnt so far.
// Several getters do counted work when they are first read, so the order in which they are read matters.
import { LIMITS } from '../../base/limits';
import type { World } from '../../interpreter/world';
import { subterms, type Term } from '../../logic/terms/term';
import type { Reach, SolverAttempt } from '../problem/attempt';
import { type Condition, type Conditions, constraintConditions, pairsAmong } from '../problem/conditions';
import type { Premise } from '../problem/premise';
import { PremiseIndex } from '../problem/premise-index';
import { goalIn, type Obligation, type Problem, type Window, withAxioms } from '../problem/problem';
import type { SolverSearch } from '../search/solver-search';
import { Budget } from '../solver/budget';
import { hasPaths } from '../solver/paths';
import type { SmtSolver } from '../solver/questions';
import type { Model } from '../tableau/model';
import { type Target, Trial } from '../trial/trial';
import type { SharedState } from './shared-state';

function targetFor(obligation: Obligation): Target {
  switch (obligation.kind) {
    case 'violation':
      return obligation;
    case 'abort':
      return { kind: 'abort', rule: obligation.rule };
    case 'doubt':
      return { kind: 'any' };
  }
}

/** The name of the construct that a term stands for, if that has no exact model. */
function approximationAt({ op }: Term): string | undefined {
  if (op.kind === 'choice') return op.choice.approximates;
  if (op.kind !== 'apply') return undefined;
  const { name } = op.fn;
  const isSign = !/^\w/.test(name);
  if (isSign) return undefined;
  const isKeyword = /^[A-Z]/.test(name);
  return isKeyword ? name : `${name}()`;
}

function approximationsIn(window: Window, obligation: Obligation): string[] {
  const goal = goalIn(window, obligation);
  const terms = subterms([goal, ...window.regression.axiomsFor([goal]).axioms]);
  return terms.flatMap((term) => approximationAt(term) ?? []);
}

/** The premises and conditions that this database may break. */
function assumptionsAbout(world: World, premises: Premise[], conditions: Conditions): Premise[] {
  const relevant = PremiseIndex.of(premises).relevantTo(world);
  const pairs = [...world.graph.nodes].flatMap(({ labels }) => pairsAmong(conditions, [...labels], [...labels]));
  return [...relevant, ...conditions.listed, ...pairs];
}

export class Inquiry {
  readonly problem: Problem;
  readonly solver: SmtSolver;
  /** Whether so many writes come before the obligation that windows could shorten the way back by much. */
  readonly isFar: boolean;

  /** The tableau has built a graph on which the goal holds. */
  hasModel = false;
  /** The last graph that it built, whether or not that is sure. */
  model?: Model;
  /** No database with fewer nodes fails. */
  leastNodes = 0;
  /** More effort by Z3 would find no proof of the whole migration. */
  isSolverFinished = false;
  /** Where the last window starts, once the migration has been cut. */
  lastWindow?: Window;
  /** Each strategy that searches with Z3 goes on where the last one stopped. */
  searches?: SolverSearch[];
  /** What took the rules about paths out of the logic that is decidable. */
  beyond: string[] = [];

  private readonly known: {
    ownConditions?: Condition[];
    trial?: Trial;
    isTangled?: boolean;
    approximations?: string[];
  } = {};

  constructor(
    readonly shared: SharedState,
    readonly obligation: Obligation,
    readonly budget: Budget,
    /** Whether conditions may be assumed. */
    readonly isLenient: boolean,
    /** Set if the rule is known to fail, so that only a counterexample of fewer nodes is of interest. */
    readonly smallerThan?: number,
  ) {
    this.problem = shared.problem;
    this.solver = shared.solver;
    this.isFar = shared.windows.isFar(obligation.operation);
  }

  /** Then its other checks need no hard proof. */
  get isRuleKnownToFail(): boolean {
    return this.smallerThan !== undefined;
  }

  /** The conditions on the constraint that the obligation is about. */
  get ownConditions(): Condition[] {
    this.known.ownConditions ??= this.isLenient ? constraintConditions(this.problem, this.obligation) : [];
    return this.known.ownConditions;
  }

  /** Without `name-in-use`, which assumes the most and so comes last. */
  get usualConditions(): Conditions {
    return { listed: this.ownConditions, apart: this.isLenient ? this.shared.apart : undefined };
  }

  get allConditions(): Conditions {
    const names = this.isLenient && this.obligation.kind !== 'doubt' ? this.shared.unusedNames : [];
    return { ...this.usualConditions, listed: [...this.ownConditions, ...names] };
  }

  attempt(window: Window, reach: Reach, conditions?: Conditions): SolverAttempt {
    return { window, obligation: this.obligation, passed: this.shared.passed, reach, conditions };
  }

  /** Whether the migration has so many statements that only what takes linear time is worth a first try. */
  get isLong(): boolean {
    const writes = this.shared.windows.writesBetween(0, this.problem.stage.timeline.operations.length);
    return writes >= LIMITS.proofs.longMigration;
  }

  /** For a strategy that goes through the whole migration once. It is not taken from the obligation's work. */
  linearBudget(): Budget {
    const work = LIMITS.work.linear.least + LIMITS.work.linear.perUpdate * this.problem.translation.updates.length;
    return new Budget(this.budget.clock, work);
  }

  /** An induction that fails costs more than a search of small graphs. */
  get isAboutPaths(): boolean {
    return !this.isFar && hasPaths([this.obligation.fails]);
  }

  /** Whether the whole way back gives a formula that is large, or in which many steps build on each other. */
  get isTangled(): boolean {
    this.known.isTangled ??= this.findWhetherTangled();
    return this.known.isTangled;
  }

  private findWhetherTangled(): boolean {
    const isAvoided = this.shared.prefersWindows && this.ownConditions.length === 0;
    if (!this.isFar) return false;
    if (isAvoided) return true;
    const { whole } = this.problem;
    const regress = (): Term[] => withAxioms(whole, [goalIn(whole, this.obligation)], 0);
    const formulas = this.budget.part(LIMITS.work.untangling).run(regress);
    if (!formulas) return true;
    const definitions = subterms(formulas).filter(({ op }) => op.kind === 'defined');
    return definitions.length > LIMITS.proofs.definitions && this.ownConditions.length === 0;
  }

  /** The constructs without an exact model that the goal depends on. */
  get approximations(): string[] {
    if (this.isTangled && !this.lastWindow) return [];
    if (!this.known.approximations) {
      const window = this.lastWindow ?? this.problem.whole;
      // The obligation's own work may be spent.
      const budget = new Budget(this.budget.clock, LIMITS.work.explanation);
      this.known.approximations = budget.run(() => approximationsIn(window, this.obligation)) ?? [];
    }
    return this.known.approximations;
  }

  /** Runs the migration on databases that satisfy the premises and all the conditions. */
  get trial(): Trial {
    if (!this.known.trial) {
      const { stage, whole } = this.problem;
      const conditions = this.allConditions;
      const assumptions = (world: World): Premise[] => assumptionsAbout(world, whole.premises, conditions);
      this.known.trial = new Trial(stage, [], assumptions, targetFor(this.obligation), this.budget);
    }
    return this.known.trial;
  }
}
