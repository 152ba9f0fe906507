// Counts work, so that a limit is met at the same point on any machine and under any load.
import { isStackOverflow, TooLarge } from './errors';

export interface Meter {
  /** Throws TooLarge when there is no work left to spend. */
  spend(steps: number): void;
}

let current: Meter | undefined;

/** For every loop that an input can make long. A step takes about a microsecond. */
export function spend(steps = 1): void {
  current?.spend(steps);
}

/** Charges all that `work` spends to the meter. It must not await, since other work would then be charged too. */
export function metered<Result>(meter: Meter | undefined, work: () => Result): Result {
  const outer = current;
  current = meter;
  try {
    return work();
  } catch (error) {
    throw isStackOverflow(error) ? new TooLarge('stack') : error;
  } finally {
    current = outer;
  }
}
