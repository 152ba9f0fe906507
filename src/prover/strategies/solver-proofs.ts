// The proofs of a whole migration by Z3, from fewer premises and less effort to more.
import type { Inquiry } from '../inquiry/inquiry';
import type { Reach } from '../problem/attempt';
import { proveBySolver } from '../proofs/solver-proof';
import type { Effort } from '../solver/budget';
import { provedIn, type Strategy, type StrategyResult } from './strategy';

async function proveWhole(inquiry: Inquiry, reach: Reach, effort: Effort): Promise<StrategyResult | undefined> {
  const { problem, solver, budget } = inquiry;
  if (inquiry.isSolverFinished) return undefined;
  const attempt = inquiry.attempt(problem.whole, reach, inquiry.allConditions);
  const outcome = await proveBySolver(attempt, effort, solver, budget);
  if (outcome.proved) return provedIn(problem.whole, outcome);
  if (outcome.isFinal) inquiry.isSolverFinished = true;
  return undefined;
}

/** If the model is partial, that explains why the tableau's graph did not fail. Z3 would find the same graph. */
const mayHaveProof = ({ hasModel, approximations }: Inquiry): boolean => !hasModel || approximations.length === 0;

const isWorthHardProof = (inquiry: Inquiry): boolean => !inquiry.isRuleKnownToFail && mayHaveProof(inquiry);

export const quickProof: Strategy = {
  name: 'quick proof',
  asksSolver: true,
  appliesTo({ isTangled, isFar, isLong, obligation }) {
    // The rules of a long migration are far cheaper to carry step by step.
    const isLeftToWindows = isFar && isLong && obligation.kind === 'violation';
    return !isTangled && !isLeftToWindows;
  },
  decide: (inquiry) => proveWhole(inquiry, 'near', inquiry.isAboutPaths ? 'short' : 'quick'),
};

/** Makes up for the short try that the quick proof gives a goal with paths, once the small search has found nothing. */
export const pathProof: Strategy = {
  name: 'path proof',
  asksSolver: true,
  appliesTo: (inquiry) => !inquiry.isRuleKnownToFail && inquiry.isAboutPaths,
  decide: (inquiry) => proveWhole(inquiry, 'near', 'quick'),
};

/** The last try for whoever will make none of those that follow. */
export const hastyProof: Strategy = {
  name: 'hasty proof',
  asksSolver: true,
  appliesTo: ({ shared, isAboutPaths, hasModel }) => shared.patience === 'hasty' && !isAboutPaths && !hasModel,
  decide: (inquiry) => proveWhole(inquiry, 'near', 'patient'),
};

export const patientProof: Strategy = {
  name: 'patient proof',
  asksSolver: true,
  needs: 'brief',
  appliesTo: isWorthHardProof,
  decide: (inquiry) => proveWhole(inquiry, 'all', 'patient'),
};

export const lastProof: Strategy = {
  name: 'last proof',
  asksSolver: true,
  needs: 'full',
  appliesTo: isWorthHardProof,
  decide: (inquiry) => proveWhole(inquiry, 'all', 'unlimited'),
};
