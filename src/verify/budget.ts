import { isStackOverflow } from '../errors';
import { TooLarge } from '../logic/term';
import type { Limits, Undecided } from '../solver/problems';

/** In Z3's units of work. Early attempts stop at these, not at a time, so that results repeat on any machine. */
const EFFORT = {
  glance: 20_000,
  short: 50_000,
  quick: 200_000,
  steady: 800_000,
  patient: 3_000_000,
  unlimited: undefined,
};
export type Effort = keyof typeof EFFORT;

/** The time allowed for one obligation, and what went wrong in it. */
export class Budget {
  private deadline: number;
  crash?: string;
  outgrown = false;
  timedOut = false;

  constructor(readonly seconds: number) {
    this.deadline = performance.now() + seconds * 1000;
  }

  get isSpent(): boolean {
    return (this.timedOut ||= performance.now() >= this.deadline);
  }

  limits(effort: Effort): Limits {
    return {
      timeoutMs: this.deadline - performance.now(),
      effort: EFFORT[effort],
      onWait: (waited) => (this.deadline += waited),
    };
  }

  note({ status, reason }: Undecided): void {
    if (status === 'failed') this.crash = reason;
    this.timedOut ||= reason === 'timeout' || this.isSpent;
  }

  /** Undefined if a formula grows too large. */
  async unlessTooLarge<Result>(work: () => Promise<Result> | Result): Promise<Result | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof TooLarge) && !isStackOverflow(error)) throw error;
      this.outgrown = true;
      return undefined;
    }
  }
}
