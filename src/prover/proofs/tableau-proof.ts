// Puts an attempt to the tableau, which needs no solver.
import { LIMITS } from '../../base/limits';
import { FALSE, type Term } from '../../logic/terms/term';
import { type Attempt, type Outcome, passedIn, type Proof } from '../problem/attempt';
import type { Condition } from '../problem/conditions';
import type { Premise } from '../problem/premise';
import { PremiseIndex } from '../problem/premise-index';
import { factIn, goalIn, type Problem, type Window } from '../problem/problem';
import type { Budget, Effort } from '../solver/budget';
import type { SmtSolver } from '../solver/questions';
import type { Model } from '../tableau/model';
import { decideByTableau, type Theory } from '../tableau/tableau';
import { proveBySolver } from './solver-proof';

/** `model` is a graph on which the goal seems to hold. `hasModel` says that it does, so that Z3 would find no proof either. */
export type TableauOutcome = Proof | { proved: false; hasModel: boolean; model?: Model };

const isCondition = (premise: Premise): premise is Condition => 'kind' in premise;

/** A regressed formula, with what is known of the choices in it. */
export const withAxioms = ({ regression }: Window, formulas: Term[], depth: number): Term[] => [
  ...formulas,
  ...regression.axiomsFor(formulas, depth).axioms,
];

export function theoryOf(
  { bindings }: Problem,
  { window, conditions }: Pick<Attempt, 'window' | 'conditions'>,
): Theory<Premise> {
  const index = PremiseIndex.of(window.premises);
  const assumed = PremiseIndex.of(conditions?.listed ?? []);
  return {
    always: [...index.always, ...assumed.always],
    about: (symbol) => [...index.about(symbol), ...assumed.about(symbol)],
    formulasOf: (premise) => (premise.atStart ? [premise.atStart] : withAxioms(window, [factIn(window, premise)], 0)),
    keepsApart: (a, b) => index.keepingApart(a, b) ?? conditions?.apart?.(a, b),
    names: [...bindings].flatMap(([name, type]) => (type === 'NODE' ? [name] : [])),
  };
}

function prove(problem: Problem, attempt: Omit<Attempt, 'reach'>): TableauOutcome {
  const { window, obligation } = attempt;
  const goal = goalIn(window, obligation);
  if (goal === FALSE) return { proved: true, needed: [], premises: [] };
  const theory = theoryOf(problem, attempt);
  const checks = passedIn(attempt);
  const used = new Set<Premise>();
  for (const part of goal.op.kind === 'or' && goal.args.length > LIMITS.proofs.casesTogether ? goal.args : [goal]) {
    const { axioms, layers } = window.regression.axiomsFor([part, ...checks], 0);
    const answer = decideByTableau([part, ...checks, ...axioms], theory);
    if (answer.status === 'undecided') return { proved: false, hasModel: false };
    if (answer.status === 'satisfied') {
      return { proved: false, hasModel: answer.model.isSure && layers === 0, model: answer.model };
    }
    for (const premise of answer.used) used.add(premise);
  }
  return {
    proved: true,
    needed: [...used].filter(isCondition),
    premises: [...used].filter((each) => !isCondition(each)),
  };
}

export const proveByTableau = (problem: Problem, attempt: Omit<Attempt, 'reach'>, budget: Budget): TableauOutcome =>
  budget.run(() => prove(problem, attempt)) ?? { proved: false, hasModel: false };

/** Asks Z3 only where the tableau cannot tell. */
export async function proveCheaply(
  problem: Problem,
  attempt: Attempt,
  effort: Effort,
  solver: SmtSolver,
  budget: Budget,
): Promise<Outcome> {
  const outcome = proveByTableau(problem, attempt, budget);
  if (outcome.proved) return outcome;
  return outcome.hasModel ? { proved: false, isFinal: true } : proveBySolver(attempt, effort, solver, budget);
}
