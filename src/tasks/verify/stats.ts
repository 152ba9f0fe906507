// Where the time of a run went.
import type { StrategyStats, Timings } from '../../prover/stopwatch';
import type { Stats } from '../findings/result';

const slowestFirst = <Timed extends { milliseconds: number }>(all: Timed[]): Timed[] =>
  all
    .map((each) => ({ ...each, milliseconds: Math.round(each.milliseconds * 10) / 10 }))
    .sort((a, b) => b.milliseconds - a.milliseconds);

function totalsByStrategy(all: StrategyStats[]): StrategyStats[] {
  const totals = new Map<string, StrategyStats>();
  for (const { name, tried, settled, milliseconds } of all) {
    const total = totals.get(name) ?? { name, tried: 0, settled: 0, milliseconds: 0 };
    total.tried += tried;
    total.settled += settled;
    total.milliseconds += milliseconds;
    totals.set(name, total);
  }
  return [...totals.values()];
}

/** A migration without timings came from the cache. */
export function statsOf(
  migrations: { file: string; name?: string; timings?: Timings }[],
  run: Pick<Stats, 'milliseconds' | 'threads'>,
): Stats {
  const timed = migrations.flatMap(({ file, name, timings }) => (timings ? { place: { file, name }, ...timings } : []));
  return {
    milliseconds: Math.round(run.milliseconds),
    threads: run.threads,
    cached: migrations.length - timed.length,
    migrations: slowestFirst(
      timed.map(({ place, milliseconds, calls }) => ({ ...place, milliseconds, solverCalls: calls.length })),
    ),
    strategies: slowestFirst(totalsByStrategy(timed.flatMap(({ strategies }) => strategies))),
    solverCalls: slowestFirst(timed.flatMap(({ place, calls }) => calls.map((call) => ({ ...place, ...call })))),
  };
}
