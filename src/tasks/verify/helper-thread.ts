// The program of a helper thread. helpers.ts starts it.
import { parentPort, workerData } from 'node:worker_threads';
import { withReruns } from '../../project/history/reruns';
import { stagesOf } from '../../project/history/stages';
import { loadProject } from '../../project/load';
import { withSolver } from '../../prover/solver/solver';
import { type Assignment, type HelperReport, placesTaken, sourcesDigest } from './helpers';
import { verifyStage } from './stage';

async function help({ origin, digest, history, seconds, wantsFixes, positions, next }: Assignment): Promise<void> {
  const project = withReruns(await loadProject(origin.path, origin.options), history);
  // A file has been saved in the meantime.
  if (sourcesDigest(project) !== digest) return;
  const stages = stagesOf(project, history);
  await withSolver(undefined, async (solver) => {
    for (const place of placesTaken(next, positions.length)) {
      const result = await verifyStage(stages[positions[place]], { project, solver, seconds, wantsFixes });
      parentPort?.postMessage({ place, result } satisfies HelperReport);
    }
  });
}

void help(workerData as Assignment);
