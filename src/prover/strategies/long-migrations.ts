// The proofs that keep the work linear in the number of statements.
import { LIMITS } from '../../base/limits';
import { withScratchTerms } from '../../logic/terms/term-table';
import type { Proof } from '../problem/attempt';
import type { Condition } from '../problem/conditions';
import { premise } from '../problem/premises';
import type { Window } from '../problem/problem';
import { proveBySolver } from '../proofs/solver-proof';
import { proveByTableau, proveCheaply } from '../proofs/tableau-proof';
import type { Inquiry } from './inquiry';
import type { Strategy } from './strategy';

/** What is left, at the start of a window, of the conditions on keys. */
function carriedKeys({ ownConditions, shared }: Inquiry, { time }: Window): Condition[] {
  return ownConditions.flatMap((original) => {
    if (original.kind !== 'key-taken') return [];
    const fact = shared.keyHolders().factAbout(original.constraint, original.written, time);
    return fact ? { ...original, ...premise(original.name, fact, original.holdsIn), original } : [];
  });
}

function proveAlone(inquiry: Inquiry, window: Window): Proof | undefined {
  const { problem, budget, shared, obligation, isLenient } = inquiry;
  const attempt = { window, obligation, passed: shared.passed };
  const plain = proveByTableau(problem, attempt, budget);
  if (plain.proved) return plain;
  if (!isLenient) return undefined;
  // Late in a migration, a key is assumed free without asking whether the earlier statements make that needless.
  const mayAssumeKeys =
    shared.windows.writesBetween(0, window.operation) >= LIMITS.proofs.longMigration ||
    inquiry.ownConditions.some((each) => shared.isKnownToNeed(obligation.rule, each));
  const keys = mayAssumeKeys ? budget.run(() => carriedKeys(inquiry, window)) : undefined;
  const conditions = { listed: keys ?? [], apart: shared.lastingApart };
  const outcome = proveByTableau(problem, { ...attempt, conditions }, budget);
  return outcome.proved ? { ...outcome, needed: outcome.needed.map((each) => each.original ?? each) } : undefined;
}

/** Most checks of seed data pass whatever came before, given the constraints and that no node had the key at first. */
export const ownStatement: Strategy = {
  name: 'own statement',
  appliesTo: ({ isFar, isLong, obligation }) => (isFar || isLong) && obligation.kind !== 'violation',
  async decide(inquiry) {
    const window = inquiry.shared.windows.aloneAt(inquiry.obligation.operation);
    const proof = window && (await withScratchTerms(() => Promise.resolve(proveAlone(inquiry, window))));
    return proof && { proof, window };
  },
};

/** Carries the rules from statement to statement, and proves the obligation from the last window. */
export const stepByStep: Strategy = {
  name: 'step by step',
  asksSolver: true,
  appliesTo: ({ isFar }) => isFar,
  async decide(inquiry) {
    const { problem, solver, budget, shared, obligation, isLenient } = inquiry;
    const window = await shared.windows.before(obligation.operation, shared.passed, budget.clock);
    if (window === problem.whole) return undefined;
    inquiry.lastWindow = window;
    const keys = budget.run(() => carriedKeys(inquiry, window)) ?? [];
    for (const conditions of isLenient ? [undefined, { listed: keys, apart: shared.lastingApart }] : [undefined]) {
      let outcome = await proveCheaply(problem, inquiry.attempt(window, 'near', conditions), 'quick', solver, budget);
      if (!outcome.proved && !outcome.isFinal) {
        outcome = await proveBySolver(inquiry.attempt(window, 'all', conditions), 'quick', solver, budget);
      }
      if (!outcome.proved) continue;
      const proof = shared.windows.fromStart({
        ...outcome,
        needed: outcome.needed.map((each) => each.original ?? each),
      });
      if (!isLenient && proof.needed.length > 0) return undefined;
      shared.prefersWindows = true;
      return { proof, window };
    }
    return undefined;
  },
};
