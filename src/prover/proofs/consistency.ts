// Assumptions that contradict each other would prove anything, so they are an error.
import { InputError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { memoized } from '../../base/remembering';
import { Graph } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import { groupingKey } from '../../language/values/compare';
import { ifConclusive } from '../../language/values/conclusive';
import { valueOf } from '../../logic/terms/atoms';
import { subterms } from '../../logic/terms/term';
import { type Condition, keyCondition } from '../problem/conditions';
import type { Premise } from '../problem/premise';
import { factIn, type Problem } from '../problem/problem';
import { Budget, type Clock } from '../solver/budget';
import { refute } from '../solver/problems';
import type { SmtSolver } from '../solver/questions';
import { decideByTableau } from '../tableau/tableau';
import { theoryOf } from './tableau-proof';

const isAboutValue = ({ isGlobal, symbols }: Premise): boolean => isGlobal === true && symbols.size === 0;

function holdsWhenEmpty(premise: Premise): boolean {
  const world = (): World => ({ graph: new Graph(), bindings: new Map() });
  premise.holdsWhenEmpty ??=
    premise.triggers !== undefined || isAboutValue(premise) || ifConclusive(() => premise.holdsIn(world())) === true;
  return premise.holdsWhenEmpty;
}

/** Some of the premises and conditions that cannot all hold; undefined if none were found. */
async function conflictAmong(
  problem: Problem,
  conditions: Condition[],
  solver: SmtSolver,
  budget: Budget,
): Promise<Premise[] | undefined> {
  const window = problem.whole;
  if (window.premises.every(holdsWhenEmpty) && conditions.every(holdsWhenEmpty)) return undefined;
  const theory = theoryOf(problem, { window, conditions: { listed: conditions } });
  if (budget.run(() => decideByTableau([], theory))?.status === 'satisfied') return undefined;
  const premises = [...window.premises, ...conditions];
  const conflictIn = async (some: Premise[]): Promise<Premise[] | undefined> => {
    const facts = some.map((each) => factIn(problem.whole, each));
    const answer = await refute(
      solver,
      problem.whole.regression.axiomsFor(facts).axioms,
      facts,
      budget.limits('quick'),
    );
    return answer.status === 'unsat' ? answer.needed.map((index) => some[index]) : undefined;
  };
  let conflict = await budget.unlessTooLarge(() => conflictIn(premises));
  for (const candidate of conflict ?? []) {
    conflict = (await conflictIn(conflict?.filter((each) => each !== candidate) ?? [])) ?? conflict;
  }
  return conflict;
}

/** Seed data has thousands of keys, and a list hides its own. Only those that a premise names too are kept, one by one. */
function speltOut(conditions: Condition[], { whole }: Problem): Condition[] {
  const named = memoized(() => {
    const demanding = whole.premises.filter((each) => !holdsWhenEmpty(each));
    const literals = subterms(demanding.map(({ formula }) => formula)).map(valueOf);
    return new Set(literals.filter((value) => value !== undefined).map(groupingKey));
  });
  return conditions.flatMap((condition) => {
    if (condition.kind !== 'key-taken') return condition;
    const keys = condition.written.keys.filter((key) => key.some((value) => named().has(groupingKey(value))));
    return keys.map((key) => keyCondition(condition.constraint, key));
  });
}

/** True too if no conflict is found. */
export async function isSatisfiable(
  problem: Problem,
  conditions: Condition[],
  solver: SmtSolver,
  clock: Clock,
): Promise<boolean> {
  // The proof may have used up the obligation's own work.
  const budget = new Budget(clock, LIMITS.work.conflict);
  return !(await conflictAmong(problem, speltOut(conditions, problem), solver, budget));
}

export async function assertConsistent(problem: Problem, solver: SmtSolver, budget: Budget): Promise<void> {
  const conflict = await conflictAmong(problem, [], solver, budget);
  if (!conflict) return;
  const { migration, given } = problem.stage;
  const names = conflict.map(({ name }) => name);
  const location = given.findLast(({ name }) => names.includes(name))?.location ?? {
    file: migration.file,
    line: 1,
    column: 1,
  };
  const subject =
    names.length === 1 ? `${names[0]} contradicts itself` : `${names.join(' and ')} contradict each other`;
  throw new InputError(`${subject}: no database satisfies what ${migration.file} assumes`, location);
}
