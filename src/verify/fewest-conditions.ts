// Drops the conditions that a proof can do without.
import type { Proof } from './attempt';
import type { Condition, Conditions } from './conditions';
import type { Inquiry } from './inquiry';
import { proveCheaply } from './tableau-proof';

const MOST_MINIMISED = 8;

export async function withFewestConditions(inquiry: Inquiry, first: Proof): Promise<Proof> {
  const { problem, solver, budget, shared, obligation } = inquiry;
  const isKnown = (condition: Condition): boolean => shared.isKnownToNeed(obligation.rule, condition);
  if (first.needed.every(isKnown)) return first;
  const proveUnder = async (conditions: Conditions): Promise<Proof | undefined> => {
    const outcome = await proveCheaply(problem, inquiry.attempt(problem.whole, 'near', conditions), 'quick', solver, budget);
    return outcome.proved ? outcome : undefined;
  };
  const plain = await proveUnder({ listed: [] });
  if (plain) return plain;
  const assumesNames = first.needed.some(({ kind }) => kind === 'name-in-use');
  let proof = (assumesNames ? await proveUnder(inquiry.usualConditions) : undefined) ?? first;
  for (const candidate of proof.needed.slice(0, MOST_MINIMISED)) {
    const listed = proof.needed.filter((each) => each !== candidate);
    if (listed.length > 0 && listed.length < proof.needed.length) proof = (await proveUnder({ listed })) ?? proof;
  }
  return proof;
}
