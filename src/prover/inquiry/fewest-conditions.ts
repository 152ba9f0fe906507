// Drops the conditions that a proof can do without. Each is dropped only by a new proof that lacks it.
import { LIMITS } from '../../base/limits';
import type { Proof } from '../problem/attempt';
import type { Conditions } from '../problem/conditions';
import { proveBySolver } from '../proofs/solver-proof';
import { proveByTableau } from '../proofs/tableau-proof';
import type { Inquiry } from './inquiry';

async function proveUnder(conditions: Conditions, inquiry: Inquiry): Promise<Proof | undefined> {
  const { problem, solver, budget, shared } = inquiry;
  const attempt = inquiry.attempt(problem.whole, 'near', conditions);
  const byTableau = proveByTableau(problem, attempt, budget);
  if (byTableau.proved) return byTableau;
  if (byTableau.hasModel || shared.vainQuestions >= LIMITS.proofs.vainQuestions) return undefined;
  const bySolver = await proveBySolver(attempt, 'quick', solver, budget);
  shared.vainQuestions = bySolver.proved ? 0 : shared.vainQuestions + 1;
  return bySolver.proved ? bySolver : undefined;
}

async function withoutUnusedNames(proof: Proof, inquiry: Inquiry): Promise<Proof> {
  if (!proof.needed.some(({ kind }) => kind === 'name-in-use')) return proof;
  return (await proveUnder(inquiry.usualConditions, inquiry)) ?? proof;
}

export async function withFewestConditions(inquiry: Inquiry, first: Proof): Promise<Proof> {
  const { shared, obligation } = inquiry;
  if (first.needed.every((condition) => shared.isKnownToNeed(obligation.rule, condition))) return first;
  const unconditional = await proveUnder({ listed: [] }, inquiry);
  if (unconditional) return unconditional;

  let proof = await withoutUnusedNames(first, inquiry);
  for (const candidate of proof.needed.slice(0, LIMITS.proofs.minimisedConditions)) {
    const others = proof.needed.filter((each) => each !== candidate);
    const isDroppedAlready = others.length === proof.needed.length;
    if (isDroppedAlready || others.length === 0) continue;
    proof = (await proveUnder({ listed: others }, inquiry)) ?? proof;
  }
  return proof;
}
