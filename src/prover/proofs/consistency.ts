// Assumptions that contradict each other would prove anything, so they are an error.
import { InputError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { memoized } from '../../base/remembering';
import { Graph } from '../../interpreter/store/graph';
import { groupingKey } from '../../language/values/compare';
import { ifConclusive } from '../../language/values/conclusive';
import { valueOf } from '../../logic/terms/atoms';
import { subterms } from '../../logic/terms/term';
import { type Condition, keyCondition } from '../problem/conditions';
import type { Premise } from '../problem/premise';
import { factIn, type Problem, type Window } from '../problem/problem';
import { Budget, type Clock } from '../solver/budget';
import { refute } from '../solver/problems';
import type { SmtSolver } from '../solver/questions';
import { decideByTableau } from '../tableau/tableau';
import { theoryOf } from './tableau-proof';

/** Such as the type of a parameter, which says nothing of the graph. */
const isAboutValue = ({ isGlobal, symbols }: Premise): boolean => isGlobal === true && symbols.size === 0;

function holdsWhenEmpty(premise: Premise): boolean {
  premise.holdsWhenEmpty ??=
    premise.triggers !== undefined ||
    isAboutValue(premise) ||
    ifConclusive(() => premise.holdsIn({ graph: new Graph(), bindings: new Map() })) === true;
  return premise.holdsWhenEmpty;
}

/** Those of the premises with which Z3 derives a contradiction, if it does. */
async function conflictBySolver(
  window: Window,
  premises: Premise[],
  solver: SmtSolver,
  budget: Budget,
): Promise<Premise[] | undefined> {
  const facts = premises.map((premise) => factIn(window, premise));
  const { axioms } = window.regression.axiomsFor(facts);
  const answer = await refute(solver, axioms, facts, budget.limits('quick'));
  return answer.status === 'unsat' ? answer.needed.map((index) => premises[index]) : undefined;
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

  const all = [...window.premises, ...conditions];
  const first = await budget.unlessTooLarge(() => conflictBySolver(window, all, solver, budget));
  if (!first) return undefined;
  // Z3 may name more than it needs.
  let conflict = first;
  for (const candidate of first) {
    const others = conflict.filter((each) => each !== candidate);
    conflict = (await conflictBySolver(window, others, solver, budget)) ?? conflict;
  }
  return conflict;
}

/** The `groupingKey` of each literal in the premises that an empty database fails. */
function valuesDemandedBy(premises: Premise[]): Set<string> {
  const demanding = premises.filter((premise) => !holdsWhenEmpty(premise));
  const literals = subterms(demanding.map(({ formula }) => formula)).map(valueOf);
  return new Set(literals.filter((value) => value !== undefined).map(groupingKey));
}

/** Seed data has thousands of keys, and a list hides its own. Only those that a premise names too are kept, one by one. */
function withKeysSpeltOut(conditions: Condition[], { whole }: Problem): Condition[] {
  const demanded = memoized(() => valuesDemandedBy(whole.premises));
  return conditions.flatMap((condition) => {
    if (condition.kind !== 'key-taken') return condition;
    const keys = condition.written.keys.filter((key) => key.some((value) => demanded().has(groupingKey(value))));
    return keys.map((key) => keyCondition(condition.constraint, key));
  });
}

/** Whether the conditions were shown to contradict the premises or each other. */
export async function areContradictory(
  problem: Problem,
  conditions: Condition[],
  solver: SmtSolver,
  clock: Clock,
): Promise<boolean> {
  // The proof may have used up the obligation's own work.
  const budget = new Budget(clock, LIMITS.work.conflict);
  const conflict = await conflictAmong(problem, withKeysSpeltOut(conditions, problem), solver, budget);
  return conflict !== undefined;
}

export async function assertConsistent(problem: Problem, solver: SmtSolver, budget: Budget): Promise<void> {
  const conflict = await conflictAmong(problem, [], solver, budget);
  if (!conflict) return;
  const { migration, given } = problem.stage;
  const names = conflict.map(({ name }) => name);
  const lastRule = given.findLast(({ name }) => names.includes(name));
  // Its runner then never runs it, so a proof that rests on the contradiction is right.
  if (migration.mayBeSkipped && lastRule?.isAskedAtStart) return;
  const location = lastRule?.location ?? { file: migration.file, line: 1, column: 1 };
  const subject =
    names.length === 1 ? `${names[0]} contradicts itself` : `${names.join(' and ')} contradict each other`;
  throw new InputError(`${subject}: no database satisfies what ${migration.file} assumes`, location);
}
