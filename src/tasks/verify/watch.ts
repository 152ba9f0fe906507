// Verifies a project again each time one of its files is saved.
import { once } from 'node:events';
import { dirname, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { FSWatcher } from 'chokidar';
import { InputError } from '../../base/errors';
import type { Project } from '../../language/model/migration';
import { type LoadOptions, loadProject } from '../../project/load';
import { Solver } from '../../prover/solver/solver';
import type { VerifyResult } from '../findings/result';
import { type VerifyOptions, verifyProject } from './verify';

/** An editor may save a file in several steps. */
const QUIET_MS = 100;
const MAY_MATTER = /\.(cypher|cql|cyp|ya?ml|xml|java|kt)$|graphmig-baseline\.json$|change-?log[^\\/]*\.json$/i;

/** Notices the changes that could alter a result. */
class ChangeWatcher {
  /** The files of the project as it was last read. */
  private read = new Set<string>();
  private hasChanged = false;
  private wake?: () => void;

  constructor(
    private readonly watcher: FSWatcher,
    private readonly cwd: string,
  ) {
    watcher.on('error', () => undefined);
    watcher.on('all', (event, path) => {
      if (event !== 'addDir' && !this.read.has(path) && !MAY_MATTER.test(path)) return;
      this.hasChanged = true;
      this.wake?.();
    });
  }

  private foldersOf(files: Iterable<string>): string[] {
    const folders = [...files].map((file) => dirname(resolve(this.cwd, file)));
    return [...new Set(folders)];
  }

  /** Without a project, it watches where one is likeliest to appear. */
  async start(path: string, project: Project | undefined): Promise<void> {
    const folders = project
      ? [project.root, project.folder ?? project.root, ...this.foldersOf(project.sources.keys())]
      : [resolve(this.cwd, path), resolve(this.cwd, path, 'migrations')];
    await once(this.watcher.add(folders), 'ready');
  }

  followProject({ sources }: Project): void {
    this.read = new Set([...sources.keys()].map((file) => resolve(this.cwd, file)));
    this.watcher.add(this.foldersOf(this.read));
  }

  followError({ location }: InputError): void {
    this.watcher.add(this.foldersOf(location ? [location.file] : []));
  }

  forget(): void {
    this.hasChanged = false;
  }

  /** Resolves shortly after the first change since `forget`. */
  async next(): Promise<void> {
    if (!this.hasChanged) {
      await new Promise<void>((wake) => {
        this.wake = wake;
      });
    }
    await setTimeout(QUIET_MS);
  }
}

/** Yields a result, or the bad input that kept it from one, now and after each change. */
export async function* watch(
  path = '.',
  options: VerifyOptions & LoadOptions = {},
): AsyncGenerator<VerifyResult | InputError> {
  const chokidar = await import('chokidar');
  const solver = options.solver ?? new Solver();
  // Folders are watched one level deep, since the project's may be the top of a large repository.
  const watcher = new chokidar.FSWatcher({ ignoreInitial: true, depth: 0 });
  const changes = new ChangeWatcher(watcher, resolve(options.cwd ?? '.'));
  try {
    const first = await loadProject(path, options).catch(() => undefined);
    await changes.start(path, first);
    for (;;) {
      changes.forget();
      try {
        const project = await loadProject(path, options);
        changes.followProject(project);
        yield await verifyProject(project, { ...options, solver });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        changes.followError(error);
        yield error;
      }
      await changes.next();
    }
  } finally {
    await watcher.close();
    if (!options.solver) solver.close();
  }
}
