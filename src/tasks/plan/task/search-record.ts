// What one search for a plan has learnt so far, which is also what it reports if it is stopped.
import { DEFAULT_PLAN_SECONDS } from '../../../base/limits';
import { ifConclusive } from '../../../language/values/conclusive';
import { type Clock, clockFor } from '../../../prover/solver/budget';

export class SearchRecord {
  /** No plan of up to this many steps exists. */
  ruledOut = -1;
  tried = 0;
  /** The doubt about the shortest plans. */
  firstDoubt?: { reason: string; steps: number };

  /** Notes that no plan of up to this many steps exists. */
  ruleOut(steps: number): void {
    this.ruledOut = Math.max(this.ruledOut, steps);
  }

  /** Notes that plans of this many steps or more may have been missed. */
  doubt(reason: string, steps = this.ruledOut + 1): void {
    if (!this.firstDoubt || steps < this.firstDoubt.steps) this.firstDoubt = { reason, steps };
  }

  /** Undefined, with a doubt, if the interpreter cannot tell. */
  unlessUnsupported<Result>(run: () => Result): Result | undefined {
    return ifConclusive(run, ({ message }) => this.doubt(`graphmig has no model of ${message}`));
  }

  get progressText(): string {
    return `trying plans of ${this.ruledOut + 1} steps; ${this.tried} tried so far`;
  }
}

export interface SearchControls {
  /** For the whole search. */
  timeoutSeconds?: number;
  signal?: AbortSignal;
  onProgress?(this: void, text: string): void;
}

/** One search while it runs: when it must stop, and how far it has got. */
export interface SearchRun {
  clock: Clock;
  record: SearchRecord;
}

/** Starts the clock, which shows the record's progress at each breath. */
export function beginSearch({ timeoutSeconds, signal, onProgress }: SearchControls): SearchRun {
  const record = new SearchRecord();
  const clock = clockFor(timeoutSeconds ?? DEFAULT_PLAN_SECONDS);
  clock.signal = signal;
  clock.onBreath = () => onProgress?.(record.progressText);
  return { clock, record };
}
