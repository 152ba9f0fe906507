// Looks for the smallest database on which an obligation fails. The solver proposes one for each number of nodes,
// knowing only the rules that earlier proposals broke, and the interpreter has the last word.
import { LIMITS } from '../../base/limits';
import { metered } from '../../base/work';
import type { World } from '../../interpreter/world';
import { symbolsIn } from '../../logic/terms/action';
import { not } from '../../logic/terms/boolean';
import { FALSE, subterms, type Term } from '../../logic/terms/term';
import type { Premise } from '../problem/premise';
import { narrowedTo } from '../problem/premises';
import { factIn, type Goal, goalIn, type Obligation, type Problem, type Window, withAxioms } from '../problem/problem';
import type { Budget } from '../solver/budget';
import type { SmtSolver } from '../solver/questions';
import { nodeCountOf, type Trial, type Witness } from '../trial/trial';
import { largestBound } from './count-bounds';
import { findModel, type ModelRequest } from './finite-model';
import { searchNear } from './mutate';
import { polish, shrink } from './polish';
import { type Restraint, RESTRAINTS } from './restraints';
import { growToFailure, scaledDown } from './scale';

export interface SearchSetup {
  problem: Problem;
  window: Window;
  goal: Goal;
  /** Assumed from the start, given the regressed goal. */
  firstPremises(goal: Term): Premise[];
  trial: Trial;
  solver: SmtSolver;
  budget: Budget;
  /** The smaller sizes are ruled out. It may be Infinity. */
  leastNodes: number;
}

type Shape = Omit<ModelRequest, 'formulas' | 'bindings'>;

export class SolverSearch {
  /** The formulas grew too large for the last size that it tried. */
  isExhausted = false;
  /** All that the solver is told. */
  private readonly formulas = new Set<Term>();
  /** Databases that satisfy the formulas and the premises, and yet do not fail. */
  private readonly nearMisses: World[] = [];
  /** A run with the wanted abort behind another one. It stands in if no better is found. */
  private masked?: Witness;
  private hasStarted = false;
  private nextSize: number;

  constructor(private readonly setup: SearchSetup) {
    this.nextSize = setup.leastNodes;
  }

  /** Goes on from the last size that it tried. It tries more nodes than `usual` if the rules count higher. */
  async upTo(usual: number, smallerThan = Infinity): Promise<Witness | undefined> {
    const { budget, trial } = this.setup;
    if (this.nextSize === Infinity) return undefined;
    const found: Witness[] = [];
    const finished = await budget.unlessTooLarge(async () => {
      const grown = this.hasStarted ? undefined : await this.start(smallerThan);
      if (!grown) await this.trySizes(usual, smallerThan, found);
      return { grown };
    });
    if (!finished) this.isExhausted = true;
    if (finished?.grown) return finished.grown;
    const smallest = found.at(-1);
    return smallest && polish(smallest, trial);
  }

  /** For a failure that takes a path too long for `upTo`, which must have run. */
  async alongChain(nodes: number, share: number): Promise<Witness | undefined> {
    const { budget, trial } = this.setup;
    const found = await budget.unlessTooLarge(() => this.solve({ nodes, restraint: 'none', isChain: true, share }));
    return typeof found === 'object' ? polish(found, trial) : undefined;
  }

  /** Tells the solver the goal. A failure that needs a large database is looked for at once. */
  private async start(smallerThan: number): Promise<Witness | undefined> {
    const { budget, window, firstPremises } = this.setup;
    this.hasStarted = true;
    metered(budget, () => {
      const goal = goalIn(window, this.setup.goal);
      this.assume([goal]);
      this.assumePremises(firstPremises(goal));
    });
    return smallerThan === Infinity ? this.atSmallerScale(0) : undefined;
  }

  /** Adds each witness to `found` that is smaller than the last, so that meeting a limit loses none. */
  private async trySizes(usual: number, smallerThan: number, found: Witness[]): Promise<void> {
    let fewestNodes: number | undefined;
    // A change to a near miss can add nodes, so the sizes below the one found are still tried.
    while (this.canGoOn && this.nextSize < Math.min(fewestNodes ?? smallerThan, this.sizesEnd(usual))) {
      const size = this.nextSize;
      this.nextSize++;
      const witness = await this.ofSize(size);
      if (!witness || nodeCountOf(witness) >= (fewestNodes ?? Infinity)) continue;
      fewestNodes = nodeCountOf(witness);
      found.push(witness);
    }
  }

  private get canGoOn(): boolean {
    const { budget } = this.setup;
    return !this.isExhausted && !budget.isSpent && !budget.clock.crash && !this.formulas.has(FALSE);
  }

  /** The first size that is not tried. The counts in the rules may need nodes on top of the usual few. */
  private sizesEnd(usual: number): number {
    const bound = largestBound(subterms([...this.formulas]), 'node', LIMITS.search.countedNodes);
    const counted = bound > 1 ? bound : 0;
    return Math.min(usual + counted + 1, LIMITS.search.countedNodes);
  }

  private async ofSize(nodes: number): Promise<Witness | undefined> {
    const earlierMisses = this.nearMisses.length;
    for (const restraint of RESTRAINTS) {
      const found = await this.solve({ nodes, restraint });
      if (typeof found === 'object') return this.withFewestRelationships(found, restraint);
      if (found === 'impossible' && restraint === 'none') break;
    }
    const found = this.masked ?? this.mutateMissesAfter(earlierMisses);
    return found && shrink(found, this.setup.trial);
  }

  private mutateMissesAfter(earlier: number): Witness | undefined {
    const latest = this.nearMisses.slice(earlier);
    if (earlier >= LIMITS.search.mutatedMisses || latest.length === 0) return undefined;
    return searchNear(latest, this.setup.trial, this.setup.budget);
  }

  private async withFewestRelationships(found: Witness, restraint: Restraint): Promise<Witness> {
    const { nodes, relationships } = found.before.graph;
    if (relationships.size === 0) return found;
    const shape = { nodes: nodes.size, restraint, mostRelationships: relationships.size - 1 };
    const better = await this.setup.budget.unlessTooLarge(() => this.solve(shape));
    return typeof better === 'object' ? this.withFewestRelationships(better, restraint) : found;
  }

  /** Asks again for as long as there is something to learn from the answer. */
  private async solve(shape: Shape): Promise<Witness | 'impossible' | undefined> {
    const { problem, solver, budget, trial } = this.setup;
    const effort = shape.mostRelationships === undefined ? 'patient' : 'quick';
    while (!budget.isSpent) {
      const request = { ...shape, formulas: [...this.formulas], bindings: problem.bindings };
      const answer = await findModel(request, solver, budget.limits(effort));
      if (answer.status === 'unsat') return 'impossible';
      if (answer.status !== 'sat') {
        budget.note(answer);
        return undefined;
      }
      const witness = trial.confirm(answer.world);
      if (witness) return shrink(witness, trial);
      const hasLearnt = metered(budget, () => this.learnFrom(answer.world));
      if (!hasLearnt) {
        this.nearMisses.push(answer.world);
        return undefined;
      }
    }
    return undefined;
  }

  /** For a failure at a bound that is too large to search at. */
  private async atSmallerScale(nodes: number): Promise<Witness | undefined> {
    const { problem, solver, trial, budget } = this.setup;
    const scaled = scaledDown([...this.formulas]);
    if (!scaled || nodes > LIMITS.search.scaledNodes || budget.isSpent) return undefined;
    const request: ModelRequest = { formulas: scaled.formulas, bindings: problem.bindings, nodes, restraint: 'none' };
    const answer = await findModel(request, solver, budget.limits('quick'));
    if (answer.status !== 'sat') return this.atSmallerScale(nodes + 1);
    // The usual search finds a failure that needs no large count.
    if (trial.confirm(answer.world)) return undefined;
    const known = this.formulas.size;
    this.learnFrom(answer.world);
    const witness = growToFailure(answer.world, scaled, trial, budget, (world) => this.learnFrom(world));
    const hasLearnt = this.formulas.size > known;
    return witness ?? this.atSmallerScale(hasLearnt ? nodes : nodes + 1);
  }

  /** Assumes what would have ruled the database out, and says whether there was any such thing. */
  private learnFrom(world: World): boolean {
    const { trial, window, problem, goal } = this.setup;
    const unmet = trial.unmet(world);
    if (unmet.length > 0) return this.assumePremises(unmet);
    if (trial.target.kind === 'abort') this.masked ??= trial.with({ ...trial.target, orMasked: true }).confirm(world);
    // The run may have stopped at another check before it got to the goal.
    const failure = trial.run(world)?.failures.at(0);
    const hasStoppedRun = (check: Obligation): boolean =>
      check.kind === 'abort' &&
      check.rule === failure?.rule &&
      check.operation === failure.operation &&
      check.operation >= window.operation &&
      check.fails !== goal.fails;
    return this.assume(problem.obligations.filter(hasStoppedRun).map((check) => not(goalIn(window, check))));
  }

  private assumePremises(premises: Premise[]): boolean {
    const inPlay = symbolsIn([...this.formulas]);
    return this.assume(premises.map((premise) => factIn(this.setup.window, narrowedTo(inPlay, premise))));
  }

  /** Says whether any of them was new. */
  private assume(formulas: Term[]): boolean {
    const known = this.formulas.size;
    for (const formula of withAxioms(this.setup.window, formulas, LIMITS.search.detailLayers)) {
      this.formulas.add(formula);
    }
    return this.formulas.size > known;
  }
}
