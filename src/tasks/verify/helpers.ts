// Puts the other cores to work once a run turns out to be long. Each helper is a thread that reads the project for
// itself, has a Z3 of its own, and takes the next stage that nobody has taken.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { digestOf } from '../../base/digest';
import type { Project } from '../../language/model/migration';
import type { HistoryOptions, Stage } from '../../project/history/stages';
import type { StageResult } from '../findings/stage-result';

/** A helper costs about this much to start, beside reading the project. */
const START_MS = 600;
/** A new thread is slow until V8 has compiled its code, and slows the others while it does. */
const PAYBACK = 8;
const LOOK_EVERY_MS = 200;
/** The same as the main thread has, so that the same input is too deep for both. */
const STACK_MEGABYTES = 1.15;

export interface Assignment {
  origin: NonNullable<Project['origin']>;
  /** Of the files as the main thread read them. */
  digest: string;
  history: HistoryOptions;
  seconds: number;
  wantsFixes: boolean;
  /** For each place in the queue, the position of its stage in the whole history. */
  positions: number[];
  /** Holds the next place in the queue. */
  next: Int32Array;
}

export interface HelperReport {
  place: number;
  result: StageResult;
}

export const sourcesDigest = ({ sources }: Project): string => digestOf([...sources]);

/** Takes places in the queue until none is left. No two threads get the same. */
export function* placesTaken(next: Int32Array, length: number): Generator<number> {
  for (let place = Atomics.add(next, 0, 1); place < length; place = Atomics.add(next, 0, 1)) yield place;
}

export class Helpers {
  private readonly workers: Worker[] = [];
  private readonly exits: Promise<unknown>[] = [];
  private timer?: NodeJS.Timeout;
  /** The places in the queue that this thread has not taken, and that no helper has reported on. */
  private unanswered = new Set<number>();
  private onAnswered?: () => void;

  constructor(
    private readonly project: Project,
    private readonly history: Stage[],
    private readonly settings: Pick<Assignment, 'origin' | 'history' | 'seconds' | 'wantsFixes'>,
    private readonly mostThreads = availableParallelism(),
  ) {}

  get threads(): number {
    return 1 + this.workers.length;
  }

  /** Yields those of the `pending` stages that this thread is to verify. The results of the others go to `keep`. */
  *share(pending: number[], stages: Stage[], keep: (index: number, result: StageResult) => void): Generator<number> {
    const next = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const startedAt = performance.now();
    this.unanswered = new Set(pending.keys());
    const onReport = ({ place, result }: HelperReport): void => {
      keep(pending[place], result);
      this.answer(place);
    };
    const hire = (): void => {
      const taken = Math.max(Atomics.load(next, 0), 1);
      if (!this.isWorthAnother(taken, pending.length - taken, performance.now() - startedAt)) return;
      const positions = this.positionsOf(pending.map((index) => stages[index]));
      this.start({ ...this.settings, digest: sourcesDigest(this.project), positions, next }, onReport);
    };
    this.timer = setInterval(hire, LOOK_EVERY_MS);
    for (const place of placesTaken(next, pending.length)) {
      this.answer(place);
      yield pending[place];
    }
  }

  /** `taken` stages have taken `elapsed` milliseconds, and `left` are to come. */
  private isWorthAnother(taken: number, left: number, elapsed: number): boolean {
    if (this.threads >= Math.min(this.mostThreads, 1 + left)) return false;
    const ahead = (elapsed / taken) * left;
    // Reading the project takes a helper as long as it took this thread.
    const cost = START_MS + this.settings.origin.milliseconds;
    return elapsed > START_MS * this.threads && ahead > PAYBACK * cost;
  }

  private positionsOf(stages: Stage[]): number[] {
    const positions = new Map(this.history.map((stage, position) => [stage, position]));
    return stages.map((stage) => positions.get(stage) as number);
  }

  private answer(place: number): void {
    this.unanswered.delete(place);
    if (this.unanswered.size === 0) this.onAnswered?.();
  }

  private start(workerData: Assignment, onReport: (report: HelperReport) => void): void {
    const worker = new Worker(join(__dirname, 'helper-thread.js'), {
      workerData,
      execArgv: [],
      resourceLimits: { stackSizeMb: STACK_MEGABYTES },
    });
    // What a helper leaves undone, for whatever reason, the main thread does itself.
    worker.on('message', onReport).on('error', () => undefined);
    this.workers.push(worker);
    this.exits.push(new Promise((resolve) => worker.once('exit', resolve)));
  }

  /** Resolves when no helper has anything more to report. */
  async finished(): Promise<void> {
    if (this.unanswered.size === 0) return;
    const allAnswered = new Promise<void>((resolve) => {
      this.onAnswered = resolve;
    });
    await Promise.race([allAnswered, Promise.all(this.exits)]);
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }
}
