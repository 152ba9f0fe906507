export const DEFAULT_MAX_STEPS = 6;
export const DEFAULT_MAX_NEW = 3;
export const DEFAULT_PLAN_SECONDS = 60;

export interface Bounds {
  maxSteps: number;
  /** The most nodes that a plan may create, and the most new values that it may use for each key. */
  maxNew: number;
}

export const boundsFrom = ({ maxSteps = DEFAULT_MAX_STEPS, maxNew = DEFAULT_MAX_NEW }: Partial<Bounds>): Bounds => ({
  maxSteps,
  maxNew,
});
