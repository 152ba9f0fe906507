// The deciding of one obligation: what its strategies may use, and what they have learnt so far.
import { LIMITS } from '../../base/limits';
import type { World } from '../../interpreter/world';
import { subterms, type Term } from '../../logic/terms/term';
import type { Attempt, Proof } from '../problem/attempt';
import { type Condition, type Conditions, constraintConditions, pairsAmong } from '../problem/conditions';
import type { KeyHolders } from '../problem/key-holders';
import { PremiseIndex } from '../problem/premise-index';
import { goalIn, type Obligation, type Problem, type Window } from '../problem/problem';
import { withAxioms } from '../proofs/tableau-proof';
import type { Windows } from '../proofs/windows';
import type { Search } from '../search/search';
import { Budget } from '../solver/budget';
import { hasPaths } from '../solver/paths';
import type { SmtSolver } from '../solver/questions';
import type { Model } from '../tableau/model';
import { type Target, Trial, type Witness } from '../trial/trial';

const LINEAR_WORK = { least: 500_000, perUpdate: 4000 };

export type Decision =
  | { kind: 'proved'; conditions: Condition[] }
  | { kind: 'refuted'; witness: Witness; trial: Trial }
  | { kind: 'open'; budget: Budget; approximations: string[]; beyond?: string[] };

/** What a strategy can come to. A proof has the window that it was made in, and may need fewer conditions than it has. */
export type Result = { proof: Proof; window: Window } | { witness: Witness } | 'hopeless';

/** 'hasty' makes only the cheap tries. 'brief' adds the decision procedure, and one harder proof. */
export type Patience = 'hasty' | 'brief' | 'full';

/** What all the obligations of one migration share. */
export interface Case {
  problem: Problem;
  solver: SmtSolver;
  patience: Patience;
  windows: Windows;
  keyHolders(): KeyHolders;
  apart: Conditions['apart'];
  /** The part of `apart` that no update can undo. */
  lastingApart: Conditions['apart'];
  unusedNames: Condition[];
  /** Checks that were not proved outright. Later obligations assume that they pass. */
  passed: Obligation[];
  /** Whether a proof for this rule has been seen to need this condition, or another key of its kind. */
  isKnownToNeed(rule: string, condition: Pick<Condition, 'kind' | 'name'>): boolean;
  /** The rules that the migration was not seen to break on the empty database. */
  keptWhenEmpty: Set<string>;
  /** Set once the whole way back has proved too hard, and a window has not. */
  prefersWindows: boolean;
  /** How often in a row Z3 has failed to do without a condition. */
  vainQuestions: number;
}

function targetFor(obligation: Obligation): Target {
  if (obligation.kind === 'violation') return obligation;
  return obligation.kind === 'abort' ? { kind: 'abort', rule: obligation.rule } : { kind: 'any' };
}

function approximationAt({ op }: Term): string | string[] {
  if (op.kind === 'apply' && /^\w/.test(op.fn.name)) return /^[A-Z]/.test(op.fn.name) ? op.fn.name : `${op.fn.name}()`;
  return op.kind === 'choice' ? (op.choice.approximates ?? []) : [];
}

export class Inquiry {
  readonly problem: Problem;
  readonly solver: SmtSolver;
  readonly isFar: boolean;
  /** The tableau has built a graph on which the goal holds. */
  hasModel = false;
  /** The last graph that it built, whether or not that is sure. */
  model?: Model;
  /** No database with fewer nodes fails. */
  leastNodes = 0;
  /** The windows in which more effort would find no proof. */
  readonly finished = new Set<Window>();
  /** Where the last window starts, once the migration has been cut. */
  lastWindow?: Window;
  searches?: Search[];
  /** What took the rules about paths out of the logic that is decidable. */
  beyond: string[] = [];
  private readonly known: { own?: Condition[]; trial?: Trial; isTangled?: boolean; approximations?: string[] } = {};

  constructor(
    readonly shared: Case,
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

  /** The conditions on the constraint that the obligation is about. */
  get ownConditions(): Condition[] {
    this.known.own ??= this.isLenient ? constraintConditions(this.problem, this.obligation) : [];
    return this.known.own;
  }

  /** Without `name-in-use`, which assumes the most and so comes last. */
  get usualConditions(): Conditions {
    return { listed: this.ownConditions, apart: this.isLenient ? this.shared.apart : undefined };
  }

  get allConditions(): Conditions {
    const names = this.isLenient && this.obligation.kind !== 'doubt' ? this.shared.unusedNames : [];
    return { ...this.usualConditions, listed: [...this.ownConditions, ...names] };
  }

  attempt(window: Window, reach: Attempt['reach'], conditions?: Conditions): Attempt {
    return { window, obligation: this.obligation, passed: this.shared.passed, reach, conditions };
  }

  /** Whether the migration has so many statements that only what takes linear time is worth a first try. */
  get isLong(): boolean {
    return (
      this.shared.windows.writesBetween(0, this.problem.stage.timeline.operations.length) >= LIMITS.proofs.longMigration
    );
  }

  /** For a strategy that goes through the whole migration once. It is not taken from the obligation's work. */
  linearBudget(): Budget {
    return new Budget(
      this.budget.clock,
      LINEAR_WORK.least + LINEAR_WORK.perUpdate * this.problem.translation.updates.length,
    );
  }

  /** An induction that fails costs more than a search of small graphs. */
  get isAboutPaths(): boolean {
    return !this.isFar && hasPaths([this.obligation.fails]);
  }

  /** Whether the whole way back gives a formula that is large, or in which many steps build on each other. */
  get isTangled(): boolean {
    if (this.known.isTangled === undefined) {
      const { whole } = this.problem;
      const regress = (): Term[] => withAxioms(whole, [goalIn(whole, this.obligation)], 0);
      const isAvoided = this.shared.prefersWindows && this.ownConditions.length === 0;
      const goal = this.isFar && !isAvoided ? this.budget.part(LIMITS.work.untangling).run(regress) : undefined;
      const definitions = subterms(goal ?? []).filter(({ op }) => op.kind === 'defined');
      this.known.isTangled =
        this.isFar && (!goal || (definitions.length > LIMITS.proofs.definitions && this.ownConditions.length === 0));
    }
    return this.known.isTangled;
  }

  /** The constructs without an exact model that the goal depends on. */
  get approximations(): string[] {
    if (this.isTangled && !this.lastWindow) return [];
    const window = this.lastWindow ?? this.problem.whole;
    const find = (): string[] => {
      const goal = goalIn(window, this.obligation);
      return subterms([goal, ...window.regression.axiomsFor([goal]).axioms]).flatMap(approximationAt);
    };
    // The obligation's own work may be spent.
    this.known.approximations ??= new Budget(this.budget.clock, LIMITS.work.explanation).run(find) ?? [];
    return this.known.approximations;
  }

  /** Runs the migration on databases that satisfy the premises and all the conditions. */
  get trial(): Trial {
    if (!this.known.trial) {
      const { stage, whole } = this.problem;
      const conditions = this.allConditions;
      const relevantTo = (world: World) => [
        ...PremiseIndex.of(whole.premises).relevantTo(world),
        ...conditions.listed,
        ...[...world.graph.nodes].flatMap(({ labels }) => pairsAmong(conditions, [...labels], [...labels])),
      ];
      this.known.trial = new Trial(stage, [], relevantTo, targetFor(this.obligation), this.budget);
    }
    return this.known.trial;
  }
}
