// One try at a proof: what it is given, and what it can come to.
import { LIMITS } from '../../base/limits';
import { not } from '../../logic/terms/boolean';
import type { Term } from '../../logic/terms/term';
import type { Condition, Conditions } from './conditions';
import type { Premise } from './premise';
import { type Goal, goalIn, type Obligation, type Window } from './problem';

export interface Attempt {
  window: Window;
  obligation: Goal;
  /** Earlier checks that were not proved, and are assumed to pass. */
  passed: Obligation[];
  conditions?: Conditions;
}

/** 'near' gives Z3 only the premises that share a label or type with the goal. */
export type Reach = 'near' | 'all';

/** The tableau fetches premises as it needs them, but Z3 must be given them beforehand. */
export interface SolverAttempt extends Attempt {
  reach: Reach;
}

export interface Proof {
  proved: true;
  /** The conditions that it rests on. */
  needed: Condition[];
  /** The premises that it was given. */
  premises: Premise[];
}

/** `isFinal` says that more effort would not find a proof. */
export type ProofOutcome = Proof | { proved: false; isFinal: boolean };

/** That the earlier checks pass. */
export function passedIn({ window, passed }: Pick<Attempt, 'window' | 'passed'>): Term[] {
  const latest = passed.slice(-LIMITS.proofs.checksAssumed);
  const inWindow = latest.filter(({ operation }) => operation >= window.operation);
  return inWindow.map((check) => not(goalIn(window, check)));
}
