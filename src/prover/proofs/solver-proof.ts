// Proves one obligation with Z3. This is the plain path, against which the shortcuts are tested.
import { metered } from '../../base/work';
import { allOf, and } from '../../logic/terms/boolean';
import { FALSE } from '../../logic/terms/term';
import type { Proof, ProofOutcome, SolverAttempt } from '../problem/attempt';
import { type ProofInput, proofInputOf } from '../problem/proof-input';
import type { Budget, Effort } from '../solver/budget';
import type { Induction } from '../solver/inductions';
import { hasPaths } from '../solver/paths';
import { refute } from '../solver/problems';
import type { SmtSolver } from '../solver/questions';
import { triesFor } from './solver-tries';

const GIVEN_UP: ProofOutcome = { proved: false, isFinal: true };

/** What simplification alone can prove. */
function proveBySimplifying({ formulas, conditions, conditionFormulas, premises }: ProofInput): Proof | undefined {
  const all = allOf(formulas);
  if (all === FALSE) return { proved: true, needed: [], premises };
  const enough = conditionFormulas.findIndex((formula) => and(all, formula) === FALSE);
  return enough < 0 ? undefined : { proved: true, needed: [conditions[enough]], premises };
}

async function askSolver(input: ProofInput, level: Effort, solver: SmtSolver, budget: Budget): Promise<ProofOutcome> {
  const { formulas, conditions, conditionFormulas, premises } = input;
  const tooWeak = new Set<Induction>();
  for (const { effort, avoidsMatching, induction } of triesFor(input, level)) {
    if (tooWeak.has(induction)) continue;
    if (budget.isSpent) return GIVEN_UP;
    const limits = { ...budget.limits(effort), avoidsMatching };
    const answer = await refute(solver, formulas, conditionFormulas, limits, induction);
    switch (answer.status) {
      case 'unsat':
        return { proved: true, needed: answer.needed.map((index) => conditions[index]), premises };
      case 'sat':
        tooWeak.add(induction);
        break;
      case 'unknown':
        budget.note(answer);
        break;
      case 'failed':
        budget.note(answer);
        return GIVEN_UP;
    }
  }
  // With paths, a model shows only that the lemmas were too weak.
  return { proved: false, isFinal: tooWeak.size > 0 && !hasPaths(formulas) };
}

async function prove(attempt: SolverAttempt, effort: Effort, solver: SmtSolver, budget: Budget): Promise<ProofOutcome> {
  const input = metered(budget, () => proofInputOf(attempt));
  const simple = metered(budget, () => proveBySimplifying(input));
  if (simple) return simple;

  // Fewer details about the choices are often enough, and far easier.
  const roughLayers = effort === 'unlimited' ? 0 : input.layers;
  for (let depth = 0; depth < roughLayers; depth++) {
    const roughInput = metered(budget, () => proofInputOf(attempt, depth));
    const rough = await askSolver(roughInput, effort, solver, budget);
    if (rough.proved) return rough;
  }

  const outcome = await askSolver(input, effort, solver, budget);
  if (outcome.proved) return outcome;
  const hadAllPremises = attempt.reach === 'all' || input.premises.length === attempt.window.premises.length;
  const hasCrashed = budget.clock.crash !== undefined;
  return { proved: false, isFinal: outcome.isFinal && (hadAllPremises || hasCrashed) };
}

export async function proveBySolver(
  attempt: SolverAttempt,
  effort: Effort,
  solver: SmtSolver,
  budget: Budget,
): Promise<ProofOutcome> {
  const outcome = await budget.unlessTooLarge(() => prove(attempt, effort, solver, budget));
  return outcome ?? GIVEN_UP;
}
