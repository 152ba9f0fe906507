// The time limit, Ctrl-C and progress of one search.
import { setImmediate } from 'node:timers/promises';
import { DEFAULT_PLAN_SECONDS } from '../../../base/limits';
import { ifConclusive } from '../../../language/values/conclusive';
import { Budget } from '../../../prover/solver/budget';
import type { Answer, Request, SmtSolver } from '../../../prover/solver/questions';

const BREATH_MS = 100;

export interface WatchOptions {
  /** For the whole search. */
  timeoutSeconds?: number;
  signal?: AbortSignal;
  onProgress?(this: void, text: string): void;
}

/** The search ended without an answer. */
export class Stopped extends Error {
  override readonly name = 'Stopped';
}

export class Watch {
  /** No plan of up to this many steps exists. */
  ruledOut = -1;
  tried = 0;
  firstDoubt?: { reason: string; steps: number };
  private readonly seconds: number;
  private readonly start = performance.now();
  private lastBreath = this.start;

  constructor(private readonly options: WatchOptions) {
    this.seconds = options.timeoutSeconds ?? DEFAULT_PLAN_SECONDS;
  }

  get secondsLeft(): number {
    return this.seconds - (performance.now() - this.start) / 1000;
  }

  get budget(): Budget {
    return new Budget(this.secondsLeft);
  }

  /** Throws Stopped. */
  check(): void {
    if (this.options.signal?.aborted) throw new Stopped('it was interrupted');
    if (this.secondsLeft <= 0) throw new Stopped(`time ran out after ${this.seconds} s; --timeout allows more`);
  }

  /** Notes that plans of this many steps or more may have been missed. */
  doubt(reason: string, steps = this.ruledOut + 1): void {
    if (!this.firstDoubt || steps < this.firstDoubt.steps) this.firstDoubt = { reason, steps: steps };
  }

  /** Undefined, with a doubt, if the interpreter cannot tell. */
  unlessUnsupported<Result>(run: () => Result): Result | undefined {
    return ifConclusive(run, ({ message }) => this.doubt(`graphmig has no model of ${message}`));
  }

  get isDue(): boolean {
    return performance.now() - this.lastBreath >= BREATH_MS;
  }

  /** Lets Node notice a signal, now and then. Throws Stopped. */
  async breathe(): Promise<void> {
    if (!this.isDue) return;
    this.options.onProgress?.(`trying plans of ${this.ruledOut + 1} steps; ${this.tried} tried so far`);
    await setImmediate();
    this.lastBreath = performance.now();
    this.check();
  }

  /** The solver, with questions that throw Stopped as soon as the search should end. */
  watching(solver: SmtSolver): SmtSolver {
    return new WatchedSolver(solver, this, this.options.signal);
  }
}

class WatchedSolver implements SmtSolver {
  constructor(
    private readonly inner: SmtSolver,
    private readonly watch: Watch,
    private readonly signal?: AbortSignal,
  ) {}

  async check(request: Request): Promise<Answer> {
    this.watch.check();
    await this.watch.breathe();
    const timeoutMs = Math.min(request.timeoutMs, this.watch.secondsLeft * 1000);
    const answer = await new Promise<Answer>((resolve, reject) => {
      const stop = (): void => resolve({ status: 'unknown', reason: 'timeout' });
      this.signal?.addEventListener('abort', stop);
      this.inner
        .check({ ...request, timeoutMs })
        .then(resolve, reject)
        .finally(() => this.signal?.removeEventListener('abort', stop));
    });
    if (answer.status === 'unknown') this.watch.check();
    return answer;
  }
}
