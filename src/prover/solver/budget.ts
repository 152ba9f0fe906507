// What one question may cost. Work is counted, so results repeat on any machine; the clock is only a last resort.
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { type Limit, limitBehind, TooLarge } from '../../base/errors';
import { DEFAULT_TIMEOUT_SECONDS, LIMITS } from '../../base/limits';
import { metered } from '../../base/work';
import type { Account, Limits, Undecided } from './problems';

/** In Z3's units of work, of which one counts as a step. */
const EFFORT = {
  glance: 20_000,
  short: 50_000,
  quick: 200_000,
  steady: 800_000,
  patient: 3_000_000,
  unlimited: Infinity,
};
export type Effort = keyof typeof EFFORT;

/** A timeout above the default allows more work in proportion. A lower one leaves the work as it is. */
export const workFor = (seconds: number, usual = LIMITS.work.perRule): number =>
  usual * Math.max(1, seconds / DEFAULT_TIMEOUT_SECONDS);

const STEPS_BETWEEN_LOOKS = 4096;
/** The part of V8's heap that cannot hold anything for long. */
const YOUNG_BYTES = 48 * 2 ** 20;

function isHeapFull(): boolean {
  const looksFull = (): boolean => {
    const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
    return used > LIMITS.memory.heapShare * (limit - YOUNG_BYTES);
  };
  if (!looksFull()) return false;
  // Much of it may be garbage, and Node hands out its collector only this way.
  setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as () => void)();
  return looksFull();
}

/** Shared by a budget and its parts. */
export interface Clock {
  /** What the user allowed, for messages. */
  seconds: number;
  deadline: number;
  timedOut: boolean;
  /** Why the solver last failed. */
  crash?: string;
  isHeapFull?: boolean;
}

export const clockFor = (seconds: number, left = seconds): Clock => ({
  seconds,
  deadline: performance.now() + left * 1000,
  timedOut: false,
});

export class Budget implements Account {
  readonly clock: Clock;
  /** The limits that some work has met. */
  readonly met = new Set<Limit>();
  private untilLook = STEPS_BETWEEN_LOOKS;

  constructor(
    time: number | Clock,
    /** The steps that are left. */
    public work = Infinity,
    private readonly whole?: Budget,
  ) {
    this.clock = typeof time === 'number' ? clockFor(time) : time;
  }

  /** At most this much of what is left. That a part runs out says nothing of the whole. */
  part(work: number): Budget {
    return new Budget(this.clock, Math.min(work, this.work), this);
  }

  /** Lowers what is left. */
  limitTo(work: number): void {
    this.work = Math.min(this.work, work);
  }

  get isSpent(): boolean {
    this.clock.timedOut ||= performance.now() >= this.clock.deadline;
    if (this.work <= 0) this.met.add('work');
    return this.clock.timedOut || this.work <= 0;
  }

  /** Whether anything but the input had a say. */
  get wasCutShort(): boolean {
    const { timedOut, crash, isHeapFull } = this.clock;
    return timedOut || crash !== undefined || isHeapFull === true;
  }

  charge(steps: number): void {
    this.work -= steps;
    this.whole?.charge(steps);
  }

  spend(steps: number): void {
    this.charge(steps);
    if (this.work < 0) throw new TooLarge('work');
    this.untilLook -= steps;
    if (this.untilLook > 0) return;
    this.untilLook = STEPS_BETWEEN_LOOKS;
    if (this.isSpent) throw new TooLarge(this.clock.timedOut ? 'time' : 'work');
    if (!isHeapFull()) return;
    this.clock.isHeapFull = true;
    throw new TooLarge('memory');
  }

  limits(effort: Effort): Limits {
    const allowed = Math.min(EFFORT[effort], Math.max(Math.floor(this.work), 1));
    return {
      timeoutMs: this.clock.deadline - performance.now(),
      effort: allowed === Infinity ? undefined : Math.min(allowed, 2 ** 32 - 1),
      onWait: (waited) => (this.clock.deadline += waited),
      account: this,
    };
  }

  note({ status, reason }: Undecided): void {
    if (status === 'failed') this.clock.crash = reason;
    if (/memory|too large/.test(reason)) this.met.add(reason.includes('memory') ? 'memory' : 'size');
    this.clock.timedOut ||= reason === 'timeout';
  }

  /** Charges for work that does not await. Undefined if it meets a limit. */
  run<Result>(work: () => Result): Result | undefined {
    try {
      return metered(this, work);
    } catch (error) {
      this.met.add(limitBehind(error));
      return undefined;
    }
  }

  /** Undefined if the work meets a limit. It must meter its own parts. */
  async unlessTooLarge<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await work();
    } catch (error) {
      this.met.add(limitBehind(error));
      return undefined;
    }
  }

  /** The limits that were met, in words. */
  get causes(): string[] {
    const { crash, timedOut, seconds } = this.clock;
    const words: Record<Limit, string | false> = {
      size: 'it met the limit on the size of a formula',
      work: `it met the limit on work; a --timeout above ${Math.max(seconds, DEFAULT_TIMEOUT_SECONDS)} allows more`,
      stack: 'it met the limit on the stack, as it is too deeply nested',
      memory: 'it met the limit on memory',
      time: false,
    };
    return [
      crash !== undefined && `the solver failed (${crash})`,
      timedOut && `time ran out after ${seconds} s; --timeout allows more`,
      ...(timedOut ? [] : [...this.met].sort().map((limit) => words[limit])),
    ].filter((cause) => cause !== false);
  }
}
