// The proofs of a whole migration by Z3, from fewer premises and less effort to more.
import type { Attempt } from '../problem/attempt';
import { proveBySolver } from '../proofs/solver-proof';
import type { Effort } from '../solver/budget';
import type { Inquiry, Result } from './inquiry';
import type { Strategy } from './strategy';

async function proveWhole(inquiry: Inquiry, reach: Attempt['reach'], effort: Effort): Promise<Result | undefined> {
  const { problem, solver, budget, finished } = inquiry;
  const window = problem.whole;
  if (finished.has(window)) return undefined;
  const outcome = await proveBySolver(inquiry.attempt(window, reach, inquiry.allConditions), effort, solver, budget);
  if (outcome.proved) return { proof: outcome, window };
  if (outcome.isFinal) finished.add(window);
  return undefined;
}

/** A rule that is known to fail needs no hard proof of its other checks. */
const isUndecided = ({ smallerThan }: Inquiry): boolean => smallerThan === undefined;

/** If the model is partial, that explains why the tableau's graph did not fail. Z3 would find the same graph. */
const mayHaveProof = ({ hasModel, approximations }: Inquiry): boolean => !hasModel || approximations.length === 0;

export const quickProof: Strategy = {
  name: 'quick proof',
  asksSolver: true,
  // The rules of a long migration are far cheaper to carry step by step.
  appliesTo: ({ isTangled, isFar, isLong, obligation }) =>
    !isTangled && !(isFar && isLong && obligation.kind === 'violation'),
  decide: (inquiry) => proveWhole(inquiry, 'near', inquiry.isAboutPaths ? 'short' : 'quick'),
};

export const pathProof: Strategy = {
  name: 'path proof',
  asksSolver: true,
  appliesTo: (inquiry) => isUndecided(inquiry) && inquiry.isAboutPaths,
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
  appliesTo: (inquiry) => isUndecided(inquiry) && mayHaveProof(inquiry),
  decide: (inquiry) => proveWhole(inquiry, 'all', 'patient'),
};

export const lastProof: Strategy = {
  name: 'last proof',
  asksSolver: true,
  needs: 'full',
  appliesTo: (inquiry) => isUndecided(inquiry) && mayHaveProof(inquiry),
  decide: (inquiry) => proveWhole(inquiry, 'all', 'unlimited'),
};
