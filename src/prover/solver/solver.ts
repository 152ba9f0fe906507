// The solver that the library publishes. It takes questions in turn, and remembers their answers.
import { digestOf } from '../../base/digest';
import { LIMITS } from '../../base/limits';
import type { Answer, Request, SmtSolver } from './questions';
import { Z3Child } from './z3-child';

/** Whether asking again would give the same answer. Running out of effort repeats; running out of time need not. */
function isRepeatable(answer: Answer, { effort }: Request): boolean {
  if (answer.status === 'unknown') return Boolean(effort) && answer.reason !== 'timeout';
  return answer.status !== 'failed';
}

/** Z3, in a child process that is started when it is needed. */
export class Solver implements SmtSolver {
  private readonly child = new Z3Child();
  private readonly answers = new Map<string, Answer>();
  /** Settles when the questions so far have their answers. */
  private turn: Promise<unknown> = Promise.resolve();

  /** The process id of Z3, while it runs. */
  get pid(): number | undefined {
    return this.child.pid;
  }

  /** Whether a question would be taken up without waiting for Z3 to load. */
  get isWarm(): boolean {
    return this.child.isReady;
  }

  /** Lets Z3 load while the first question is prepared. */
  warmUp(): void {
    this.child.start();
  }

  /** Histories repeat themselves, so many questions have been asked before. */
  async check(request: Request): Promise<Answer> {
    if (request.text.length > LIMITS.memory.solverText) {
      return { status: 'unknown', reason: 'the problem is too large' };
    }
    const key = digestOf({ ...request, timeoutMs: undefined });
    const answer = this.answers.get(key) ?? (await this.ask(request));
    if (this.answers.size >= LIMITS.caches.solverAnswers) this.answers.clear();
    if (isRepeatable(answer, request)) this.answers.set(key, answer);
    return answer;
  }

  private ask(request: Request): Promise<Answer> {
    const askedAt = performance.now();
    const onReady = (): void => request.onWait?.(performance.now() - askedAt);
    const answer = this.turn.then(() => this.child.ask(request, onReady));
    this.turn = answer.catch(() => undefined);
    return answer;
  }

  close(): void {
    this.child.close();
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
