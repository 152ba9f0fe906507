// Drops the conditions that a proof can do without.
import { LIMITS } from '../base/limits';
import type { Proof } from './problem/attempt';
import type { Condition, Conditions } from './problem/conditions';
import { proveBySolver } from './proofs/solver-proof';
import { proveByTableau } from './proofs/tableau-proof';
import type { Inquiry } from './strategies/inquiry';

export async function withFewestConditions(inquiry: Inquiry, first: Proof): Promise<Proof> {
  const { problem, solver, budget, shared, obligation } = inquiry;
  const isKnown = (condition: Condition): boolean => shared.isKnownToNeed(obligation.rule, condition);
  if (first.needed.every(isKnown)) return first;
  const proveUnder = async (conditions: Conditions): Promise<Proof | undefined> => {
    const attempt = inquiry.attempt(problem.whole, 'near', conditions);
    const quick = proveByTableau(problem, attempt, budget);
    if (quick.proved) return quick;
    if (quick.hasModel || shared.vainQuestions >= LIMITS.proofs.vainQuestions) return undefined;
    const outcome = await proveBySolver(attempt, 'quick', solver, budget);
    shared.vainQuestions = outcome.proved ? 0 : shared.vainQuestions + 1;
    return outcome.proved ? outcome : undefined;
  };
  const plain = await proveUnder({ listed: [] });
  if (plain) return plain;
  const assumesNames = first.needed.some(({ kind }) => kind === 'name-in-use');
  let proof = (assumesNames ? await proveUnder(inquiry.usualConditions) : undefined) ?? first;
  for (const candidate of proof.needed.slice(0, LIMITS.proofs.minimisedConditions)) {
    const listed = proof.needed.filter((each) => each !== candidate);
    if (listed.length > 0 && listed.length < proof.needed.length) proof = (await proveUnder({ listed })) ?? proof;
  }
  return proof;
}
