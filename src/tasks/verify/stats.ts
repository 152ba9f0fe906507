// Where the time of a run went.
import type { Answer, Request, SmtSolver } from '../../prover/solver/questions';
import type { Stats, StrategyStats } from '../findings/result';

/** Of one migration. Plain data, so that a helper thread can send it. */
export interface Timings {
  milliseconds: number;
  strategies: StrategyStats[];
  calls: Omit<Stats['solverCalls'][number], 'file' | 'name'>[];
}

export class Stopwatch {
  private readonly startedAt = performance.now();
  private readonly strategies = new Map<string, StrategyStats>();
  private readonly calls: Timings['calls'] = [];
  private current = '';

  /** A lap that is never stopped does not count. */
  start(name: string): { stop(hasSettled?: boolean | number): void } {
    const from = performance.now();
    this.current = name;
    return {
      stop: (hasSettled = false) => {
        const own = this.strategies.get(name) ?? { name, tried: 0, settled: 0, milliseconds: 0 };
        own.tried++;
        own.settled += Number(hasSettled);
        own.milliseconds += performance.now() - from;
        this.strategies.set(name, own);
      },
    };
  }

  async time<Result>(name: string, work: () => Result | Promise<Result>): Promise<Result> {
    const lap = this.start(name);
    const result = await work();
    lap.stop();
    return result;
  }

  /** The solver, with each of its calls put down to the strategy that is at work. */
  recording(solver: SmtSolver): SmtSolver {
    const check = async (request: Request): Promise<Answer> => {
      const from = performance.now();
      const answer = await solver.check(request);
      const { status, effort = 0 } = answer;
      this.calls.push({ strategy: this.current, status, effort, milliseconds: performance.now() - from });
      return answer;
    };
    return { check };
  }

  get timings(): Timings {
    return {
      milliseconds: performance.now() - this.startedAt,
      strategies: [...this.strategies.values()],
      calls: this.calls,
    };
  }
}

const slowestFirst = <Timed extends { milliseconds: number }>(all: Timed[]): Timed[] =>
  all
    .map((each) => ({ ...each, milliseconds: Math.round(each.milliseconds * 10) / 10 }))
    .sort((a, b) => b.milliseconds - a.milliseconds);

/** A migration without timings came from the cache. */
export function statsOf(
  migrations: { file: string; name?: string; timings?: Timings }[],
  run: Pick<Stats, 'milliseconds' | 'threads'>,
): Stats {
  const timed = migrations.flatMap(({ file, name, timings }) => (timings ? { place: { file, name }, ...timings } : []));
  const strategies = new Map<string, StrategyStats>();
  for (const { name, tried, settled, milliseconds } of timed.flatMap((each) => each.strategies)) {
    const sum = strategies.get(name) ?? { name, tried: 0, settled: 0, milliseconds: 0 };
    strategies.set(name, {
      name,
      tried: sum.tried + tried,
      settled: sum.settled + settled,
      milliseconds: sum.milliseconds + milliseconds,
    });
  }
  return {
    milliseconds: Math.round(run.milliseconds),
    threads: run.threads,
    cached: migrations.length - timed.length,
    migrations: slowestFirst(
      timed.map(({ place, milliseconds, calls }) => ({ ...place, milliseconds, solverCalls: calls.length })),
    ),
    strategies: slowestFirst([...strategies.values()]),
    solverCalls: slowestFirst(timed.flatMap(({ place, calls }) => calls.map((call) => ({ ...place, ...call })))),
  };
}
