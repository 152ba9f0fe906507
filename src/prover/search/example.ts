// Finds a small database that satisfies a migration's premises and one more formula.
import { LIMITS } from '../../base/limits';
import type { World } from '../../interpreter/world';
import type { Term } from '../../logic/terms/term';
import { factIn, type Problem } from '../problem/problem';
import type { Budget } from '../solver/budget';
import type { SmtSolver } from '../solver/questions';
import { Trial } from '../trial/trial';
import { findModel } from './finite-model';
import { RESTRAINTS } from './palette';
import { smallestByTableau } from './tableau-search';

/** `goal` is regressed. The interpreter checks the premises, and `fits` has the last word. */
export async function findExample(
  problem: Problem,
  goal: Term,
  fits: (world: World) => boolean,
  solver: SmtSolver,
  budget: Budget,
  most = LIMITS.search.exampleNodes,
): Promise<World | undefined> {
  const { stage, whole, bindings } = problem;
  const trial = new Trial(stage, whole.premises, () => [], { kind: 'any' });
  const confirm = (world: World): World | undefined =>
    trial.unmet(world).length === 0 && fits(world) ? world : undefined;
  const quest = { window: whole, goal, mostNodes: most, confirm };
  const { found, least } = budget.run(() => smallestByTableau(problem, quest)) ?? { least: 0 };
  if (found) return found;
  const known = new Set(whole.premises.filter(({ isGlobal }) => isGlobal));
  return budget.unlessTooLarge(async () => {
    for (let nodes = least, level = 0; nodes <= most && !budget.isSpent;) {
      const facts = [goal, ...[...known].map((each) => factIn(whole, each))];
      const formulas = [...facts, ...whole.regression.axiomsFor(facts, LIMITS.search.detailLayers).axioms];
      const answer = await findModel(
        { formulas, bindings, nodes, restraint: RESTRAINTS[level] },
        solver,
        budget.limits('patient'),
      );
      const unmet = answer.status === 'sat' ? trial.unmet(answer.world) : [];
      if (answer.status === 'sat' && unmet.length === 0 && fits(answer.world)) return answer.world;
      if (unmet.some((each) => !known.has(each))) for (const each of unmet) known.add(each);
      else if ((answer.status === 'unsat' && level === 0) || ++level === RESTRAINTS.length) {
        nodes = nodes + 1;
        level = 0;
      }
    }
    return undefined;
  });
}
