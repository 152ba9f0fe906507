// Carries the rules from statement to statement, and proves the obligation from the last window. That keeps the work
// linear in the number of statements.
import { carriedKeys, withOriginalKeys } from '../inquiry/carried-keys';
import type { Inquiry } from '../inquiry/inquiry';
import type { Proof } from '../problem/attempt';
import type { Conditions } from '../problem/conditions';
import type { Window } from '../problem/problem';
import { proveBySolver } from '../proofs/solver-proof';
import { proveCheaply } from '../proofs/tableau-proof';
import { provedIn, type Strategy } from './strategy';

async function proveUnder(inquiry: Inquiry, window: Window, conditions?: Conditions): Promise<Proof | undefined> {
  const { problem, solver, budget } = inquiry;
  const near = await proveCheaply(problem, inquiry.attempt(window, 'near', conditions), 'quick', solver, budget);
  if (near.proved) return near;
  if (near.isFinal) return undefined;
  const all = await proveBySolver(inquiry.attempt(window, 'all', conditions), 'quick', solver, budget);
  return all.proved ? all : undefined;
}

async function proveFrom(window: Window, inquiry: Inquiry): Promise<Proof | undefined> {
  const { budget, shared, isLenient } = inquiry;
  const keys = budget.run(() => carriedKeys(inquiry, window)) ?? [];
  const plain = await proveUnder(inquiry, window);
  if (plain || !isLenient) return plain;
  return proveUnder(inquiry, window, { listed: keys, apart: shared.lastingApart });
}

export const stepByStep: Strategy = {
  name: 'step by step',
  asksSolver: true,
  appliesTo: ({ isFar }) => isFar,
  async decide(inquiry) {
    const { problem, budget, shared, obligation, isLenient } = inquiry;
    const window = await shared.windows.before(obligation.operation, shared.passed, budget.clock);
    if (window === problem.whole) return undefined;
    inquiry.lastWindow = window;
    const inWindow = await proveFrom(window, inquiry);
    if (!inWindow) return undefined;
    const proof = shared.windows.fromStart(withOriginalKeys(inWindow));
    // The premises of the window may have been carried there under conditions.
    if (!isLenient && proof.needed.length > 0) return undefined;
    shared.prefersWindows = true;
    return provedIn(window, proof);
  },
};
