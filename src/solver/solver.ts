import { availableParallelism } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { digestOf } from '../digest';
import { Z3Child } from './z3-child';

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
  /** Told how long the question waited behind others. */
  onWait?(milliseconds: number): void;
}

export type Answer =
  | { status: 'unsat'; core: string[] }
  | { status: 'sat'; model: string }
  | { status: 'unknown' | 'failed'; reason: string };

/** Twice this crashes Z3's WebAssembly build. */
const LONGEST_TEXT = 12_000_000;
const MOST_REMEMBERED = 20_000;
/** A second process pays for its start only behind a hard question. */
const LONGEST_WAIT_MS = 1000;

/** Each takes some 150 MB. */
const MOST_PROCESSES = Math.min(availableParallelism(), 2);

/** Z3, in child processes that are started when they are needed. */
export class Solver {
  private readonly children = Array.from({ length: MOST_PROCESSES }, () => new Z3Child());
  private readonly work = new Map<Z3Child, Promise<unknown>>();
  private readonly answers = new Map<string, Answer>();

  /** The process id of the first Z3, while it runs. */
  get pid(): number | undefined {
    return this.children[0].pid;
  }

  /** Lets Z3 load while the first question is prepared. */
  warmUp(): void {
    this.children[0].start();
  }

  /** Histories repeat themselves, so most questions have been asked before. */
  async check(request: Request): Promise<Answer> {
    if (request.text.length > LONGEST_TEXT) return { status: 'unknown', reason: 'the problem is too large' };
    const key = digestOf({ ...request, timeoutMs: undefined });
    const answer = this.answers.get(key) ?? (await this.ask(request, key));
    const isRepeatable =
      answer.status !== 'failed' && (answer.status !== 'unknown' || (request.effort && answer.reason !== 'timeout'));
    if (this.answers.size >= MOST_REMEMBERED) this.answers.clear();
    if (isRepeatable) this.answers.set(key, answer);
    return answer;
  }

  private async ask(request: Request, key: string): Promise<Answer> {
    for (let hasWaited = false; ;) {
      const child = this.children.find((each, index) => !this.work.has(each) && (index === 0 || hasWaited || each.pid));
      const answer: Promise<Answer> | undefined = child?.ask(request).finally(() => this.work.delete(child));
      if (child && answer) return (this.work.set(child, answer), answer);
      const start = performance.now();
      const patience = setTimeout(LONGEST_WAIT_MS, 'spent', { ref: false });
      hasWaited = (await Promise.race([...this.work.values(), patience])) === 'spent';
      request.onWait?.(performance.now() - start);
      const known = this.answers.get(key);
      if (known) return known;
    }
  }

  close(): void {
    for (const child of this.children) child.close();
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
