import { type ChildProcess, fork } from 'node:child_process';
import { join } from 'node:path';

export interface Request {
  /** SMT-LIB declarations and assertions. */
  text: string;
  timeoutMs: number;
  /** A limit in Z3's own units of work, which unlike time gives the same answer on every machine. */
  effort?: number;
  /** Boolean constants that are assumed true; a proof lists those that it needs. */
  tracked: string[];
  wantsModel: boolean;
  /** Instantiate quantifiers from candidate models alone, which avoids the loops that matching patterns can fall into. */
  avoidsMatching?: boolean;
}

export type Answer =
  | { status: 'unsat'; core: string[] }
  | { status: 'sat'; model: string }
  | { status: 'unknown' | 'failed'; reason: string };

/** Twice this crashes Z3's WebAssembly build. */
const LONGEST_TEXT = 12_000_000;
const GRACE_MS = 2000;
const START_LIMIT_MS = 120_000;

/** Z3, started on first use and again after a crash. One question runs at a time. */
export class Solver {
  private child?: ChildProcess;
  private queue: Promise<unknown> = Promise.resolve();

  /** The process id of Z3, while it runs. */
  get pid(): number | undefined {
    return this.child?.pid;
  }

  check(request: Request): Promise<Answer> {
    const answer = this.queue.then(() => this.ask(request));
    this.queue = answer;
    return answer;
  }

  private async ask(request: Request): Promise<Answer> {
    if (request.text.length > LONGEST_TEXT) return { status: 'unknown', reason: 'the problem is too large' };
    if (!this.child?.connected) {
      this.child = fork(join(__dirname, 'z3-process.js'), {
        stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
        execArgv: [],
      });
      this.child.on('error', () => undefined);
      const greeting: Answer | 'ready' = await this.reply(this.child, START_LIMIT_MS);
      if (typeof greeting !== 'string') return { status: 'failed', reason: 'the solver did not start' };
    }
    this.child.send({ ...request, timeoutMs: Math.max(1, Math.ceil(request.timeoutMs)) });
    const answer = await this.reply(this.child, request.timeoutMs + GRACE_MS);
    // After an exception, Z3's memory cannot be trusted.
    if (answer.status === 'failed') this.close();
    return answer;
  }

  private reply(child: ChildProcess, limitMs: number): Promise<Answer> {
    return new Promise((resolve) => {
      const finish = (answer: Answer): void => {
        clearTimeout(timer);
        child.off('message', finish).off('exit', crashed).off('error', crashed);
        resolve(answer);
      };
      const stop = (answer: Answer): void => {
        this.close();
        finish(answer);
      };
      const crashed = (): void => stop({ status: 'failed', reason: 'the solver crashed' });
      const timer = setTimeout(() => stop({ status: 'unknown', reason: 'timeout' }), Math.min(limitMs, 2 ** 31 - 1));
      child.on('message', finish).on('exit', crashed).on('error', crashed);
    });
  }

  close(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }
}

/** Runs `work` with the given solver, or with one that is shut down afterwards. */
export async function withSolver<Result>(
  given: Solver | undefined,
  work: (solver: Solver) => Promise<Result>,
): Promise<Result> {
  const solver = given ?? new Solver();
  try {
    return await work(solver);
  } finally {
    if (!given) solver.close();
  }
}
