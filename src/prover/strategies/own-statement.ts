// Most checks of seed data pass whatever came before, given the constraints and that no node had the key at first.
// So each is proved on its own statement, which keeps the work linear in the number of statements.
import { LIMITS } from '../../base/limits';
import { withScratchTerms } from '../../logic/terms/term-table';
import { carriedKeys, withOriginalKeys } from '../inquiry/carried-keys';
import type { Inquiry } from '../inquiry/inquiry';
import type { Proof } from '../problem/attempt';
import type { Window } from '../problem/problem';
import { proveByTableau } from '../proofs/tableau-proof';
import { provedIn, type Strategy } from './strategy';

/** Late in a migration, a key is assumed free without asking whether the earlier statements make that needless. */
function mayAssumeKeys(inquiry: Inquiry, window: Window): boolean {
  const { shared, obligation } = inquiry;
  if (shared.windows.writesBetween(0, window.operation) >= LIMITS.proofs.longMigration) return true;
  return inquiry.ownConditions.some((condition) => shared.isKnownToNeed(obligation.rule, condition));
}

function proveAlone(inquiry: Inquiry, window: Window): Proof | undefined {
  const { problem, budget, shared, obligation, isLenient } = inquiry;
  const attempt = { window, obligation, passed: shared.passed };
  const plain = proveByTableau(problem, attempt, budget);
  if (plain.proved) return plain;
  if (!isLenient) return undefined;
  const keys = mayAssumeKeys(inquiry, window) ? budget.run(() => carriedKeys(inquiry, window)) : undefined;
  const conditions = { listed: keys ?? [], apart: shared.lastingApart };
  const conditional = proveByTableau(problem, { ...attempt, conditions }, budget);
  return conditional.proved ? withOriginalKeys(conditional) : undefined;
}

export const ownStatement: Strategy = {
  name: 'own statement',
  appliesTo: ({ isFar, isLong, obligation }) => (isFar || isLong) && obligation.kind !== 'violation',
  async decide(inquiry) {
    const window = inquiry.shared.windows.aloneAt(inquiry.obligation.operation);
    if (!window) return undefined;
    const proof = await withScratchTerms(() => Promise.resolve(proveAlone(inquiry, window)));
    return provedIn(window, proof);
  },
};
