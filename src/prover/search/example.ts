// Finds a small database that satisfies a migration's premises and one more formula.
import type { World } from '../../interpreter/run';
import type { Term } from '../../logic/terms/term';
import type { SmtSolver } from '../solver/questions';
import type { Budget } from '../solver/budget';
import { findModel } from './finite-model';
import { RESTRAINTS } from './palette';
import { factIn, type Problem } from '../problem/problem';
import { DETAIL, smallestByTableau } from './tableau-search';
import { Trial } from '../trial/trial';

const MOST_NODES = 5;

/** `goal` is regressed. The interpreter checks the premises, and `fits` has the last word. */
export async function findExample(
  problem: Problem,
  goal: Term,
  fits: (world: World) => boolean,
  solver: SmtSolver,
  budget: Budget,
  most = MOST_NODES,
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
      const formulas = [...facts, ...whole.regression.axiomsFor(facts, DETAIL).axioms];
      const answer = await findModel(
        { formulas, bindings, nodes, restraint: RESTRAINTS[level] },
        solver,
        budget.limits('patient'),
      );
      const unmet = answer.status === 'sat' ? trial.unmet(answer.world) : [];
      if (answer.status === 'sat' && unmet.length === 0 && fits(answer.world)) return answer.world;
      if (unmet.some((each) => !known.has(each))) for (const each of unmet) known.add(each);
      else if ((answer.status === 'unsat' && level === 0) || ++level === RESTRAINTS.length)
        [nodes, level] = [nodes + 1, 0];
    }
    return undefined;
  });
}
