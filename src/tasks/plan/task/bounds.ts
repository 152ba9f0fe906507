// How long a plan may be, and how much that is new it may bring in.
import { DEFAULT_MAX_NEW, DEFAULT_MAX_STEPS } from '../../../base/limits';

export interface PlanBounds {
  maxSteps: number;
  /** The most nodes that a plan may create, and the most new values that it may use for each key. */
  maxNew: number;
}

export const boundsFrom = ({
  maxSteps = DEFAULT_MAX_STEPS,
  maxNew = DEFAULT_MAX_NEW,
}: Partial<PlanBounds>): PlanBounds => ({
  maxSteps,
  maxNew,
});
