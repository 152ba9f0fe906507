// Gets each stage its result: from the cache, from this thread, or on a long run from a helper thread.
import type { Stage } from '../../project/history/stages';
import { clockFor } from '../../prover/solver/budget';
import type { SmtSolver } from '../../prover/solver/questions';
import type { Solver } from '../../prover/solver/solver';
import type { StageResult, Tools } from '../findings/stage-result';
import type { StageCache } from '../gate/cache';
import type { Helpers } from './helpers';

/** A migration of more statements waits for Z3 to load, since to start it again would cost more. */
const LONGEST_POSTPONED = 20;

export interface Progress {
  (done: number, total: number, current?: string): void;
}

export interface Run {
  tools: Tools & { solver: Solver };
  cache?: StageCache;
  helpers?: Helpers;
  onProgress?: Progress;
}

/** A stage asked for Z3 while that was still loading. */
class Postponed extends Error {}

/** Z3 is loaded only when a stage first asks for it, and other stages go ahead in the meantime. */
const withoutWaiting = (solver: Solver): SmtSolver => ({
  check(request) {
    if (solver.isWarm) return solver.check(request);
    solver.warmUp();
    return Promise.reject(new Postponed());
  },
});

export async function resultsOf(stages: Stage[], { tools, cache, helpers, onProgress }: Run): Promise<StageResult[]> {
  const results = stages.map((stage) => cache?.read(stage));
  const pending = [...results.keys()].filter((index) => !results[index]);
  if (pending.length === 0) return results as StageResult[];
  // A run that the cache answers never loads the prover.
  const { verifyStage } = await import('./stage');
  let done = stages.length - pending.length;
  const clock = clockFor(Infinity);
  const keep = (index: number, result: StageResult): void => {
    if (results[index]) return;
    results[index] = result;
    done++;
    if (result.isRepeatable) cache?.write(stages[index], { ...result, timings: undefined });
  };
  const verify = async (index: number, mayPostpone: boolean): Promise<void> => {
    const { migration } = stages[index];
    onProgress?.(done, stages.length, migration.file);
    // Lets the messages of Z3 and of the helpers in.
    await clock.breathe();
    if (results[index]) return;
    const goesWithoutWaiting = mayPostpone && migration.steps.length <= LONGEST_POSTPONED;
    const solver = goesWithoutWaiting ? withoutWaiting(tools.solver) : tools.solver;
    keep(index, await verifyStage(stages[index], { ...tools, solver }));
  };

  const queue = helpers?.share(pending, stages, keep) ?? pending.values();
  try {
    const postponed: number[] = [];
    for (const index of queue) {
      const isLast = index === pending.at(-1);
      await verify(index, !isLast).catch((error: unknown) => {
        // Any other error is met again below, where that of the first migration comes first.
        if (error instanceof Postponed) postponed.push(index);
      });
    }
    for (const index of postponed) await verify(index, false).catch(() => undefined);
    await helpers?.finished();
    // Whatever a helper could not finish, or what failed.
    for (const index of pending) {
      if (!results[index]) await verify(index, false);
    }
    return results as StageResult[];
  } finally {
    await helpers?.close();
  }
}
