// Where the time of one migration goes: to which strategies, and to which calls of the solver.
import type { Answer, Request, SmtSolver } from './solver/questions';

export interface StrategyStats {
  name: string;
  tried: number;
  /** The obligations that it decided. */
  settled: number;
  milliseconds: number;
}

export interface SolverCall {
  strategy: string;
  status: string;
  /** In Z3's own units of work. */
  effort: number;
  milliseconds: number;
}

/** Of one migration. Plain data, so that a helper thread can send it. */
export interface Timings {
  milliseconds: number;
  strategies: StrategyStats[];
  calls: SolverCall[];
}

interface Lap {
  /** `hasSettled` says that the strategy decided its obligation. */
  stop(hasSettled?: boolean): void;
}

export class Stopwatch {
  private readonly startedAt = performance.now();
  private readonly strategies = new Map<string, StrategyStats>();
  private readonly calls: SolverCall[] = [];
  private currentStrategy = '';

  /** A lap that is never stopped does not count. */
  start(name: string): Lap {
    const from = performance.now();
    this.currentStrategy = name;
    return { stop: (hasSettled = false) => this.addLap(name, performance.now() - from, hasSettled) };
  }

  private addLap(name: string, milliseconds: number, hasSettled: boolean): void {
    const stats = this.strategies.get(name) ?? { name, tried: 0, settled: 0, milliseconds: 0 };
    stats.tried++;
    if (hasSettled) stats.settled++;
    stats.milliseconds += milliseconds;
    this.strategies.set(name, stats);
  }

  /** For work that is no strategy, such as the translation. */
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
      this.calls.push({ strategy: this.currentStrategy, status, effort, milliseconds: performance.now() - from });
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
