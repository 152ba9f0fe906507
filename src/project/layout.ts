// Works out where a project's files are from the path that the user gave.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { mayBeMigration, versionOf } from './runners/discover';

const NAMES = {
  config: ['graphmig.yaml', 'graphmig.yml'],
  invariants: ['invariants.yaml', 'invariants.yml'],
  schema: ['schema.cypher', 'schema.cql'],
  migrations: ['', 'src/main/resources/'].flatMap((base) =>
    ['migrations', 'neo4j/migrations', 'db/migrations', 'db/changelog', 'db/liquigraph'].map((name) => base + name),
  ),
};

export function findIn(root: string, what: keyof typeof NAMES): string | undefined {
  return NAMES[what]
    .map((name) => join(root, name))
    .find((path) => existsSync(path) && statSync(path).isDirectory() === (what === 'migrations'));
}

export const isInside = (path: string, folder: string): boolean => !relative(folder, path).startsWith('..');

const hasProjectFiles = (folder: string): boolean =>
  (['config', 'invariants', 'schema'] as const).some((what) => findIn(folder, what));

/** The project that a folder belongs to: itself, or the one above whose migrations it holds. */
export function projectRoot(folder: string): string {
  if (hasProjectFiles(folder) || findIn(folder, 'migrations')) return folder;
  for (let parent = dirname(folder), child = folder; parent !== child; child = parent, parent = dirname(parent)) {
    const migrations = findIn(parent, 'migrations');
    if (findIn(parent, 'config') || (migrations && isInside(folder, migrations) && hasProjectFiles(parent))) {
      return parent;
    }
  }
  return folder;
}

/** The nearest folder at or above this one that has a project's files, looking no higher than `top`. */
export function projectAround(folder: string, top: string): string | undefined {
  if (hasProjectFiles(folder)) return folder;
  return folder === top || dirname(folder) === folder ? undefined : projectAround(dirname(folder), top);
}

/** Some histories have a numbered folder for each version. */
const holdsVersion = (path: string): boolean =>
  versionOf(basename(path)) !== undefined &&
  statSync(path, { throwIfNoEntry: false })?.isDirectory() === true &&
  readdirSync(path).some(mayBeMigration);

/** Where a project without a setting for it keeps its migrations. A bare folder is its own. */
export function defaultMigrations(root: string): string | undefined {
  const isBare = (): boolean =>
    /^(migrations|changelog)$/.test(basename(root)) ||
    readdirSync(root).some((name) => mayBeMigration(name) || holdsVersion(join(root, name)));
  return findIn(root, 'migrations') ?? (isBare() ? root : undefined);
}
