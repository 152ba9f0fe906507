// Proves one obligation with Z3. This is the plain path, against which the shortcuts are tested.
import { metered } from '../../base/work';
import { allOf, and } from '../../logic/terms/boolean';
import { FALSE } from '../../logic/terms/term';
import { type Attempt, type Outcome, type Query, queryFor } from '../problem/attempt';
import type { Budget, Effort } from '../solver/budget';
import type { Induction } from '../solver/inductions';
import { hasPaths, inductionsFor } from '../solver/paths';
import { refute } from '../solver/problems';
import type { SmtSolver } from '../solver/questions';

/** What simplification alone can prove. */
function proveBySimplifying({ formulas, conditions, optional, premises }: Query): Outcome | undefined {
  const all = allOf(formulas);
  if (all === FALSE) return { proved: true, needed: [], premises };
  const enough = optional.findIndex((each) => and(all, each) === FALSE);
  return enough < 0 ? undefined : { proved: true, needed: [conditions[enough]], premises };
}

/** The ways to try at each level of effort. Z3's two ways with quantifiers fail on different problems. */
const TRIES: Record<Effort, [Effort, avoidsMatching: boolean][]> = {
  glance: [['glance', false]],
  short: [['short', false]],
  quick: [['quick', false]],
  steady: [['steady', false]],
  patient: [
    ['quick', true],
    ['quick', false],
    ['patient', false],
    ['patient', true],
  ],
  unlimited: [['unlimited', false]],
};

type Try = [Effort, avoidsMatching: boolean, Induction];

function triesFor({ goal, formulas }: Query, effort: Effort): Try[] {
  const plain = TRIES[effort].map(([amount, avoidsMatching]): Try => [amount, avoidsMatching, 'none']);
  if (effort === 'glance' || !hasPaths(formulas)) return plain;
  const { likely, others } = inductionsFor(goal, formulas.slice(1));
  const at = (amount: Effort, some: Induction[]): Try[] => some.map((induction) => [amount, false, induction]);
  if (effort === 'short') return at('short', likely.slice(0, 1));
  if (effort === 'quick') return at('quick', likely);
  if (effort === 'patient') {
    return likely[0] === 'none'
      ? [...at('quick', others), ...plain]
      : [...at('steady', likely), ...at('quick', others)];
  }
  return [...at('patient', [...likely, ...others]), ...at('unlimited', ['exits'])];
}

async function solve(query: Query, effort: Effort, solver: SmtSolver, budget: Budget): Promise<Outcome> {
  const tries = triesFor(query, effort);
  const tooWeak = new Set<Induction>();
  for (const [amount, avoidsMatching, induction] of tries) {
    if (tooWeak.has(induction)) continue;
    if (budget.isSpent) return { proved: false, isFinal: true };
    const answer = await refute(
      solver,
      query.formulas,
      query.optional,
      { ...budget.limits(amount), avoidsMatching },
      induction,
    );
    if (answer.status === 'unsat') {
      return { proved: true, needed: answer.needed.map((index) => query.conditions[index]), premises: query.premises };
    }
    if (answer.status === 'sat') tooWeak.add(induction);
    else budget.note(answer);
    if (answer.status === 'failed') return { proved: false, isFinal: true };
  }
  return { proved: false, isFinal: tooWeak.size > 0 && !hasPaths(query.formulas) };
}

export async function proveBySolver(
  attempt: Attempt,
  effort: Effort,
  solver: SmtSolver,
  budget: Budget,
): Promise<Outcome> {
  const outcome = await budget.unlessTooLarge(async (): Promise<Outcome> => {
    const query = metered(budget, () => queryFor(attempt));
    const simple = metered(budget, () => proveBySimplifying(query));
    if (simple) return simple;
    for (let depth = 0; depth < query.layers && effort !== 'unlimited'; depth++) {
      const rough = await solve(
        metered(budget, () => queryFor(attempt, depth)),
        effort,
        solver,
        budget,
      );
      if (rough.proved) return rough;
    }
    const result = await solve(query, effort, solver, budget);
    const hasAllPremises = attempt.reach === 'all' || query.premises.length === attempt.window.premises.length;
    return result.proved
      ? result
      : { proved: false, isFinal: result.isFinal && (hasAllPremises || budget.clock.crash !== undefined) };
  });
  return outcome ?? { proved: false, isFinal: true };
}
