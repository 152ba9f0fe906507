// What a question may cost, and when it must stop. Work is counted, so results repeat on any machine; the clock is
// only a last resort.
import { setImmediate } from 'node:timers/promises';
import { type Limit, limitBehind, TooLarge } from '../../base/errors';
import { DEFAULT_TIMEOUT_SECONDS, LIMITS } from '../../base/limits';
import { metered } from '../../base/work';
import { isHeapFull } from './heap';
import type { Account, Limits, Undecided } from './problems';

export type Effort = keyof typeof LIMITS.work.solverEffort;

/** A timeout above the default allows more work in proportion. A lower one leaves the work as it is. */
export const workFor = (seconds: number, usual = LIMITS.work.perRule): number =>
  usual * Math.max(1, seconds / DEFAULT_TIMEOUT_SECONDS);

const STEPS_BETWEEN_LOOKS = 4096;
const MILLISECONDS_BETWEEN_BREATHS = 50;
/** Z3 takes its limit as an unsigned integer. */
const LARGEST_EFFORT = 2 ** 32 - 1;

/** The user has interrupted the work, or its time is up. The message says which. */
export class Stopped extends Error {
  override readonly name = 'Stopped';
}

const timeRanOut = (seconds: number): string => `time ran out after ${seconds} s; --timeout allows more`;

/** All that can end work and does not follow from the input. Shared by a budget and its parts. */
export class Clock {
  deadline: number;
  timedOut = false;
  /** Why the solver last failed. */
  crash?: string;
  isHeapFull = false;
  /** The user's interruption. */
  signal?: AbortSignal;
  /** Called at each breath, which is the moment to show progress. */
  onBreath?: () => void;
  private lastBreath = performance.now();

  constructor(
    /** What the user allowed, for messages. */
    readonly seconds: number,
    secondsLeft: number,
  ) {
    this.deadline = performance.now() + secondsLeft * 1000;
  }

  get secondsLeft(): number {
    return (this.deadline - performance.now()) / 1000;
  }

  throwIfStopped(): void {
    if (this.signal?.aborted) throw new Stopped('it was interrupted');
    if (this.secondsLeft <= 0) throw new Stopped(timeRanOut(this.seconds));
  }

  /** A hot loop asks this before `breathe`, which spares it a promise on each turn. */
  get needsBreath(): boolean {
    return performance.now() - this.lastBreath >= MILLISECONDS_BETWEEN_BREATHS;
  }

  /** Now and then lets Node notice signals and messages. Throws Stopped. */
  async breathe(): Promise<void> {
    if (!this.needsBreath) return;
    this.onBreath?.();
    await setImmediate();
    this.lastBreath = performance.now();
    this.throwIfStopped();
  }
}

export const clockFor = (seconds: number, left = seconds): Clock => new Clock(seconds, left);

export class Budget implements Account {
  readonly clock: Clock;
  /** The limits that some work has met. */
  readonly met = new Set<Limit>();
  /** The clock and the heap are too dear to look at on every step. */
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
    this.clock.timedOut ||= this.clock.secondsLeft <= 0;
    if (this.work <= 0) this.met.add('work');
    return this.clock.timedOut || this.work <= 0;
  }

  /** Whether anything but the input had a say. */
  get wasCutShort(): boolean {
    const { timedOut, crash, isHeapFull } = this.clock;
    return timedOut || crash !== undefined || isHeapFull;
  }

  /** For work that is done already, so it never throws. */
  charge(steps: number): void {
    this.work -= steps;
    this.whole?.charge(steps);
  }

  /** Throws TooLarge. */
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

  /** What one question to the solver may take. */
  limits(effort: Effort): Limits {
    // To Z3, an effort of 0 means no limit.
    const left = Math.max(Math.floor(this.work), 1);
    const allowed = Math.min(LIMITS.work.solverEffort[effort], left);
    return {
      timeoutMs: this.clock.secondsLeft * 1000,
      effort: allowed === Infinity ? undefined : Math.min(allowed, LARGEST_EFFORT),
      onWait: (waited) => {
        this.clock.deadline += waited;
      },
      account: this,
    };
  }

  /** Keeps why the solver gave no answer. */
  note({ status, reason }: Undecided): void {
    if (status === 'failed') this.clock.crash = reason;
    if (reason.includes('memory')) this.met.add('memory');
    else if (reason.includes('too large')) this.met.add('size');
    if (reason === 'timeout') this.clock.timedOut = true;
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
    const causes = crash === undefined ? [] : [`the solver failed (${crash})`];
    if (timedOut) return [...causes, timeRanOut(seconds)];
    const words: Record<Exclude<Limit, 'time'>, string> = {
      size: 'it met the limit on the size of a formula',
      work: `it met the limit on work; a --timeout above ${Math.max(seconds, DEFAULT_TIMEOUT_SECONDS)} allows more`,
      stack: 'it met the limit on the stack, as it is too deeply nested',
      memory: 'it met the limit on memory',
    };
    const limits = [...this.met].filter((limit) => limit !== 'time').sort();
    return [...causes, ...limits.map((limit) => words[limit])];
  }
}
