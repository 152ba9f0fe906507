// What becomes of one obligation, and how hard the prover tries.
import type { Condition } from '../problem/conditions';
import type { Budget } from '../solver/budget';
import type { Trial, Witness } from '../trial/trial';

/** Neither proved nor refuted. Its parts say why. */
export interface OpenDecision {
  kind: 'open';
  /** It knows the limits that were met. */
  budget: Budget;
  /** The constructs that have no exact model, or that the interpreter cannot run. */
  approximations: string[];
  /** What took the rules about paths out of the logic that is decidable. */
  beyond?: string[];
}

export type Decision =
  { kind: 'proved'; conditions: Condition[] } | { kind: 'refuted'; witness: Witness; trial: Trial } | OpenDecision;

/** 'hasty' makes only the cheap tries. 'brief' adds the decision procedure, and one harder proof. */
export type Patience = 'hasty' | 'brief' | 'full';
