// Finds a small database that satisfies a migration's premises and one more formula.
import { LIMITS } from '../../base/limits';
import type { World } from '../../interpreter/world';
import type { Term } from '../../logic/terms/term';
import type { Premise } from '../problem/premise';
import { factIn, type Problem, withAxioms } from '../problem/problem';
import type { Budget } from '../solver/budget';
import type { SmtSolver } from '../solver/questions';
import { Trial } from '../trial/trial';
import { findModel } from './finite-model';
import { type Restraint, RESTRAINTS } from './restraints';
import { smallestByTableau } from './smallest-by-tableau';

class ExampleSearch {
  private readonly trial: Trial;
  /** Z3 is told only the premises that its earlier databases broke. */
  private readonly told: Set<Premise>;

  constructor(
    private readonly problem: Problem,
    private readonly goal: Term,
    private readonly fits: (world: World) => boolean,
    private readonly solver: SmtSolver,
    private readonly budget: Budget,
  ) {
    const { stage, whole } = problem;
    this.trial = new Trial(stage, whole.premises, () => [], { kind: 'any' });
    this.told = new Set(whole.premises.filter(({ isGlobal }) => isGlobal));
  }

  async upTo(mostNodes: number): Promise<World | undefined> {
    const { problem, goal, budget } = this;
    const confirm = (world: World): World | undefined =>
      this.trial.unmet(world).length === 0 && this.fits(world) ? world : undefined;
    const request = { window: problem.whole, goal, mostNodes, confirm };
    const { found, least } = budget.run(() => smallestByTableau(problem, request)) ?? { least: 0 };
    return found ?? budget.unlessTooLarge(() => this.bySolver(least, mostNodes));
  }

  private async bySolver(leastNodes: number, mostNodes: number): Promise<World | undefined> {
    for (let nodes = leastNodes; nodes <= mostNodes && !this.budget.isSpent; nodes++) {
      for (const restraint of RESTRAINTS) {
        const found = await this.solve(nodes, restraint);
        if (typeof found === 'object') return found;
        if (found === 'impossible' && restraint === 'none') break;
      }
    }
    return undefined;
  }

  /** Asks again for as long as the answer breaks a premise that Z3 was not told. */
  private async solve(nodes: number, restraint: Restraint): Promise<World | 'impossible' | undefined> {
    const { whole, bindings } = this.problem;
    while (!this.budget.isSpent) {
      const facts = [...this.told].map((premise) => factIn(whole, premise));
      const formulas = withAxioms(whole, [this.goal, ...facts], LIMITS.search.detailLayers);
      const request = { formulas, bindings, nodes, restraint };
      const answer = await findModel(request, this.solver, this.budget.limits('patient'));
      if (answer.status === 'unsat') return 'impossible';
      if (answer.status !== 'sat') return undefined;
      const unmet = this.trial.unmet(answer.world);
      if (unmet.length === 0 && this.fits(answer.world)) return answer.world;
      if (unmet.every((premise) => this.told.has(premise))) return undefined;
      for (const premise of unmet) this.told.add(premise);
    }
    return undefined;
  }
}

/** `goal` is regressed. The interpreter checks the premises, and `fits` has the last word. */
export function findExample(
  problem: Problem,
  goal: Term,
  fits: (world: World) => boolean,
  solver: SmtSolver,
  budget: Budget,
  mostNodes = LIMITS.search.exampleNodes,
): Promise<World | undefined> {
  return new ExampleSearch(problem, goal, fits, solver, budget).upTo(mostNodes);
}
