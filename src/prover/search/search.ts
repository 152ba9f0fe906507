// Looks for the smallest database on which an obligation fails. The solver proposes one for each number of nodes,
// knowing only the rules that earlier proposals broke, and the interpreter has the last word.
import { LIMITS } from '../../base/limits';
import { metered } from '../../base/work';
import type { World } from '../../interpreter/world';
import { symbolsIn } from '../../logic/terms/action';
import { not } from '../../logic/terms/boolean';
import { FALSE, subterms, type Term } from '../../logic/terms/term';
import type { Premise } from '../problem/premise';
import { among } from '../problem/premises';
import { factIn, goalIn, type Obligation, type Problem, type Window } from '../problem/problem';
import type { Budget } from '../solver/budget';
import type { SmtSolver } from '../solver/questions';
import type { Trial, Witness } from '../trial/trial';
import { findModel, largestBound, type ModelRequest } from './finite-model';
import { searchNear } from './mutate';
import { type Restraint, RESTRAINTS } from './palette';
import { polish, shrink } from './polish';
import { growToFailure, scaledDown } from './scale';

const MOST_NODES = 40;
const MOST_SCALED_NODES = 5;

export class Search {
  private readonly formulas = new Set<Term>();
  private readonly nearMisses: World[] = [];
  private masked?: Witness;
  private hasStarted = false;
  /** The formulas grew too large for the last size that it tried. */
  isExhausted = false;

  constructor(
    private readonly problem: Problem,
    private readonly window: Window,
    private readonly goal: Pick<Obligation, 'fails' | 'time'> & Partial<Obligation>,
    /** Assumed from the start. */
    private readonly seeds: (goal: Term) => Premise[],
    readonly trial: Trial,
    private readonly solver: SmtSolver,
    private readonly budget: Budget,
    /** The smaller sizes are ruled out. */
    private nextSize = 0,
  ) {}

  /** Says whether any of them was new. */
  private assume(formulas: Term[]): boolean {
    const before = this.formulas.size;
    for (const formula of [
      ...formulas,
      ...this.window.regression.axiomsFor(formulas, LIMITS.search.detailLayers).axioms,
    ]) {
      this.formulas.add(formula);
    }
    return this.formulas.size > before;
  }

  private assumePremises(premises: Premise[]): boolean {
    const inPlay = symbolsIn([...this.formulas]);
    return this.assume(premises.map((each) => factIn(this.window, among(inPlay, each))));
  }

  /** The nodes that the counts in the rules may need, on top of the usual few. */
  private get countedNodes(): number {
    const bound = largestBound(subterms([...this.formulas]), 'node', MOST_NODES);
    return bound > 1 ? bound : 0;
  }

  /** Assumes what would have ruled the database out, and says whether there was any such thing. */
  private learnFrom(world: World): boolean {
    const { trial, window, problem } = this;
    const unmet = trial.unmet(world);
    if (unmet.length > 0) return this.assumePremises(unmet);
    if (trial.target.kind === 'abort') this.masked ??= trial.with({ ...trial.target, orMasked: true }).confirm(world);
    const [failure] = trial.run(world)?.failures ?? [];
    const isCulprit = (each: Obligation): boolean =>
      each.kind === 'abort' &&
      each.rule === failure?.rule &&
      each.operation === failure.operation &&
      each.operation >= window.operation &&
      each.fails !== this.goal.fails;
    return this.assume(problem.obligations.filter(isCulprit).map((each) => not(goalIn(window, each))));
  }

  private async solve(
    request: Pick<ModelRequest, 'nodes' | 'restraint' | 'mostRelationships' | 'isChain' | 'share'>,
  ): Promise<Witness | 'impossible' | undefined> {
    while (!this.budget.isSpent) {
      const answer = await findModel(
        { ...request, formulas: [...this.formulas], bindings: this.problem.bindings },
        this.solver,
        this.budget.limits(request.mostRelationships === undefined ? 'patient' : 'quick'),
      );
      if (answer.status === 'unsat') return 'impossible';
      if (answer.status !== 'sat') return void this.budget.note(answer);
      const witness = this.trial.confirm(answer.world);
      if (witness) return shrink(witness, this.trial);
      if (!metered(this.budget, () => this.learnFrom(answer.world))) return void this.nearMisses.push(answer.world);
    }
    return undefined;
  }

  private async withFewestRelationships(found: Witness, restraint: Restraint): Promise<Witness> {
    const { nodes, relationships } = found.before.graph;
    if (relationships.size === 0) return found;
    const better = await this.budget.unlessTooLarge(() =>
      this.solve({ nodes: nodes.size, restraint, mostRelationships: relationships.size - 1 }),
    );
    return typeof better === 'object' ? this.withFewestRelationships(better, restraint) : found;
  }

  private async ofSize(nodes: number): Promise<Witness | undefined> {
    const misses = this.nearMisses.length;
    for (const restraint of RESTRAINTS) {
      const found = await this.solve({ nodes, restraint });
      if (typeof found === 'object') return this.withFewestRelationships(found, restraint);
      if (found === 'impossible' && restraint === 'none') break;
    }
    const isFirstMiss = misses < 6 && this.nearMisses.length > misses;
    const near =
      this.masked ?? (isFirstMiss ? searchNear(this.nearMisses.slice(misses), this.trial, this.budget) : undefined);
    return near && shrink(near, this.trial);
  }

  /** For a failure that takes a path too long for `upTo`, which must have run. */
  async alongChain(nodes: number, share: number): Promise<Witness | undefined> {
    const found = await this.budget.unlessTooLarge(() =>
      this.solve({ nodes, restraint: 'none', isChain: true, share }),
    );
    return typeof found === 'object' ? polish(found, this.trial) : undefined;
  }

  /** For a failure at a bound that is too large to search at. */
  private async atSmallerScale(nodes: number): Promise<Witness | undefined> {
    const { trial, budget } = this;
    const scaled = scaledDown([...this.formulas]);
    if (!scaled || nodes > MOST_SCALED_NODES || budget.isSpent) return undefined;
    const request = { formulas: scaled.formulas, bindings: this.problem.bindings, nodes, restraint: 'none' } as const;
    const answer = await findModel(request, this.solver, budget.limits('quick'));
    if (answer.status !== 'sat') return this.atSmallerScale(nodes + 1);
    // The usual search finds a failure that needs no large count.
    if (trial.confirm(answer.world)) return undefined;
    const known = this.formulas.size;
    this.learnFrom(answer.world);
    const witness = growToFailure(answer.world, scaled, trial, budget, (world) => this.learnFrom(world));
    return witness ?? this.atSmallerScale(this.formulas.size > known ? nodes : nodes + 1);
  }

  /** Goes on from the last size that it tried. */
  async upTo(usual: number, smallerThan = Infinity): Promise<Witness | undefined> {
    let best: Witness | undefined;
    let large: Witness | undefined;
    const isFinished = await this.budget.unlessTooLarge(async () => {
      if (this.nextSize === Infinity) return true;
      if (!this.hasStarted) {
        this.hasStarted = true;
        metered(this.budget, () => {
          const goal = goalIn(this.window, this.goal);
          this.assume([goal]);
          this.assumePremises(this.seeds(goal));
        });
        large = smallerThan === Infinity ? await this.atSmallerScale(0) : undefined;
        if (large) return true;
      }
      const isOpen = (): boolean =>
        !this.isExhausted && !this.budget.isSpent && !this.budget.clock.crash && !this.formulas.has(FALSE);
      // A change to a near miss can add nodes, so the sizes below the one found are still tried.
      while (
        isOpen() &&
        this.nextSize <
          Math.min(best?.before.graph.nodes.size ?? smallerThan, usual + this.countedNodes + 1, MOST_NODES)
      ) {
        const found = await this.ofSize(this.nextSize++);
        if (found && (!best || found.before.graph.nodes.size < best.before.graph.nodes.size)) best = found;
      }
      return true;
    });
    this.isExhausted ||= !isFinished;
    return large ?? (best && polish(best, this.trial));
  }
}
