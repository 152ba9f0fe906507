// Puts an attempt to the tableau, which needs no solver.
import { LIMITS } from '../../base/limits';
import { FALSE, type Term } from '../../logic/terms/term';
import { type Attempt, passedIn, type Proof, type ProofOutcome, type SolverAttempt } from '../problem/attempt';
import type { Condition } from '../problem/conditions';
import type { Premise } from '../problem/premise';
import { PremiseIndex } from '../problem/premise-index';
import { factIn, goalIn, nodeNamesOf, type Problem, withAxioms } from '../problem/problem';
import type { Budget, Effort } from '../solver/budget';
import type { SmtSolver } from '../solver/questions';
import type { Model } from '../tableau/model';
import { decideByTableau, type Theory } from '../tableau/tableau';
import { proveBySolver } from './solver-proof';

interface NoProof {
  proved: false;
  /** A graph on which the goal seems to hold. */
  model?: Model;
  /** The goal does hold on it, so Z3 would find no proof either. */
  hasModel: boolean;
}

export type TableauOutcome = Proof | NoProof;

const UNDECIDED: NoProof = { proved: false, hasModel: false };

const isCondition = (premise: Premise): premise is Condition => 'kind' in premise;

/** The premises and conditions, from which the tableau takes those that its graph calls for. */
export function theoryOf(
  problem: Problem,
  { window, conditions }: Pick<Attempt, 'window' | 'conditions'>,
): Theory<Premise> {
  const known = PremiseIndex.of(window.premises);
  const assumed = PremiseIndex.of(conditions?.listed ?? []);
  return {
    always: [...known.always, ...assumed.always],
    about: (symbol) => [...known.about(symbol), ...assumed.about(symbol)],
    formulasOf: (premise) => (premise.atStart ? [premise.atStart] : withAxioms(window, [factIn(window, premise)], 0)),
    keepsApart: (a, b) => known.keepingApart(a, b) ?? conditions?.apart?.(a, b),
    names: nodeNamesOf(problem),
  };
}

/** The goal is impossible if each of these is. */
function casesOf(goal: Term): readonly Term[] {
  const hasManyCases = goal.op.kind === 'or' && goal.args.length > LIMITS.proofs.casesTogether;
  return hasManyCases ? goal.args : [goal];
}

function prove(problem: Problem, attempt: Attempt): TableauOutcome {
  const { window, obligation } = attempt;
  const goal = goalIn(window, obligation);
  if (goal === FALSE) return { proved: true, needed: [], premises: [] };
  const theory = theoryOf(problem, attempt);
  const checks = passedIn(attempt);
  const used = new Set<Premise>();
  for (const part of casesOf(goal)) {
    const { axioms, layers } = window.regression.axiomsFor([part, ...checks], 0);
    const answer = decideByTableau([part, ...checks, ...axioms], theory);
    if (answer.status === 'undecided') return UNDECIDED;
    if (answer.status === 'satisfied') {
      // The details of a choice, which the tableau is not given, could rule the graph out.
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

export const proveByTableau = (problem: Problem, attempt: Attempt, budget: Budget): TableauOutcome =>
  budget.run(() => prove(problem, attempt)) ?? UNDECIDED;

/** Asks Z3 only where the tableau cannot tell. */
export async function proveCheaply(
  problem: Problem,
  attempt: SolverAttempt,
  effort: Effort,
  solver: SmtSolver,
  budget: Budget,
): Promise<ProofOutcome> {
  const outcome = proveByTableau(problem, attempt, budget);
  if (outcome.proved) return outcome;
  if (outcome.hasModel) return { proved: false, isFinal: true };
  return proveBySolver(attempt, effort, solver, budget);
}
