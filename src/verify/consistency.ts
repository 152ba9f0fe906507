// Assumptions that contradict each other would prove anything, so they are an error.
import { InputError } from '../errors';
import { Graph } from '../graph/graph';
import { refute } from '../solver/problems';
import type { Solver } from '../solver/solver';
import type { Budget } from './budget';
import type { Premise } from './premises';
import { factIn, type Problem } from './problem';
import { ifConclusive } from './trial';

/** Some of the premises that cannot all hold; undefined if none were found. */
async function conflictAmong(
  problem: Problem,
  premises: Premise[],
  solver: Solver,
  budget: Budget,
): Promise<Premise[] | undefined> {
  const world = { graph: new Graph(), bindings: new Map() };
  const isAboutValue = ({ isGlobal, symbols }: Premise): boolean => isGlobal === true && symbols.size === 0;
  const holdsWhenEmpty = (each: Premise): boolean =>
    (each.holdsWhenEmpty ??= isAboutValue(each) || ifConclusive(() => each.holdsIn(world)) === true);
  if (premises.every(holdsWhenEmpty)) return undefined;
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
  for (const candidate of conflict ?? [])
    conflict = (await conflictIn(conflict?.filter((each) => each !== candidate) ?? [])) ?? conflict;
  return conflict;
}

export async function isSatisfiable(
  problem: Problem,
  conditions: Premise[],
  solver: Solver,
  budget: Budget,
): Promise<boolean> {
  return !(await conflictAmong(problem, [...problem.whole.premises, ...conditions], solver, budget));
}

export async function assertConsistent(problem: Problem, solver: Solver, budget: Budget): Promise<void> {
  const conflict = await conflictAmong(problem, problem.whole.premises, solver, budget);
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
