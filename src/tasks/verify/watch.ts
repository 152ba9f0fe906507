// Verifies a project again each time one of its files is saved.
import { once } from 'node:events';
import { dirname, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../base/errors';
import { type LoadOptions, loadProject } from '../../project/load';
import { Solver } from '../../prover/solver/solver';
import type { VerifyResult } from '../findings/result';
import { type VerifyOptions, verifyProject } from './verify';

/** An editor may save a file in several steps. */
const QUIET_MS = 100;
const MAY_MATTER = /\.(cypher|cql|cyp|ya?ml|xml|java|kt)$|graphmig-baseline\.json$|change-?log[^\\/]*\.json$/i;

/** Yields a result, or the bad input that kept it from one, now and after each change. */
export async function* watch(
  path = '.',
  options: VerifyOptions & LoadOptions = {},
): AsyncGenerator<VerifyResult | InputError> {
  const { FSWatcher } = await import('chokidar');
  const solver = options.solver ?? new Solver();
  const cwd = resolve(options.cwd ?? '.');
  // Folders are watched one level deep, since the project's may be the top of a large repository.
  const watcher = new FSWatcher({ ignoreInitial: true, depth: 0 }).on('error', () => undefined);
  let read = new Set<string>();
  let isDirty = false;
  let wake = (): void => undefined;
  watcher.on('all', (event, changed) => {
    if (event !== 'addDir' && !read.has(changed) && !MAY_MATTER.test(changed)) return;
    isDirty = true;
    wake();
  });
  try {
    const first = await loadProject(path, options).catch(() => undefined);
    const foldersOf = (files: Iterable<string>): string[] => [
      ...new Set([...files].map((file) => dirname(resolve(cwd, file)))),
    ];
    const known = first
      ? [first.root, first.folder ?? first.root, ...foldersOf(first.sources.keys())]
      : [resolve(cwd, path), resolve(cwd, path, 'migrations')];
    await once(watcher.add(known), 'ready');
    for (;;) {
      isDirty = false;
      try {
        const project = await loadProject(path, options);
        read = new Set([...project.sources.keys()].map((file) => resolve(cwd, file)));
        watcher.add(foldersOf(read));
        yield await verifyProject(project, { ...options, solver });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        watcher.add(foldersOf(error.location ? [error.location.file] : []));
        yield error;
      }
      if (!isDirty) await new Promise<void>((done) => (wake = done));
      await setTimeout(QUIET_MS);
    }
  } finally {
    await watcher.close();
    if (!options.solver) solver.close();
  }
}
