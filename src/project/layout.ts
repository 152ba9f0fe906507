// Works out where a project's files are from the path that the user gave.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { BASELINE_FILE } from './readers/acceptances';
import { type Config, readConfig } from './readers/config';
import { filesIn, mayBeMigration, versionOf } from './runners/discover';
import type { FileReader } from './text/files';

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

function claims(parent: string, folder: string): boolean {
  if (findIn(parent, 'config')) return true;
  const migrations = findIn(parent, 'migrations');
  return migrations !== undefined && isInside(folder, migrations) && hasProjectFiles(parent);
}

/** The project that a folder belongs to: itself, or the one above whose migrations it holds. */
function projectRoot(folder: string): string {
  if (hasProjectFiles(folder) || findIn(folder, 'migrations')) return folder;
  for (let child = folder; dirname(child) !== child; child = dirname(child)) {
    if (claims(dirname(child), folder)) return dirname(child);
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

function isBareFolder(folder: string): boolean {
  if (/^(migrations|changelog)$/.test(basename(folder))) return true;
  return readdirSync(folder).some((name) => mayBeMigration(name) || holdsVersion(join(folder, name)));
}

/** Where a project without a setting for it keeps its migrations. A bare folder is its own. */
function defaultMigrations(root: string): string | undefined {
  return findIn(root, 'migrations') ?? (isBareFolder(root) ? root : undefined);
}

/** All paths are absolute. */
export interface Layout {
  config: Config;
  /** The path that the user gave, and the folder that it is or is in. */
  given: string;
  start: string;
  root: string;
  /** The folder of migrations. */
  folder?: string;
  /** The one file to read: a migration or a changelog. */
  target?: string;
  schemaPath?: string;
  invariantsPath?: string;
  /** Where the baseline is, or would be. */
  baselinePath: string;
  /** The files in `folder`, other than those that have another role. */
  listMigrations(this: void): string[];
}

/** The files that the user names in place of the project's own, relative to `cwd`. */
interface Overrides {
  schema?: string;
  invariants?: string;
  baseline?: string | false;
  graph?: string;
}

const isFile = (path: string, reader: FileReader): boolean => !reader.attempt(path, () => statSync(path)).isDirectory();

/** `own` is where the project keeps its migrations, which is a folder or a changelog. */
function locateMigrations(
  { given, start, root }: Pick<Layout, 'given' | 'start' | 'root'>,
  own: string | undefined,
  reader: FileReader,
): Pick<Layout, 'folder' | 'target'> {
  if (given === root) return own && isFile(own, reader) ? { folder: dirname(own), target: own } : { folder: own };
  const isAmongOwn = own && isInside(given, own) && !isFile(own, reader);
  return { folder: isAmongOwn ? own : start, target: given === start ? undefined : given };
}

export async function layoutOf(path: string, cwd: string, overrides: Overrides, reader: FileReader): Promise<Layout> {
  const given = resolve(cwd, path);
  const start = isFile(given, reader) ? dirname(given) : given;
  const root = projectRoot(start);
  const configPath = findIn(root, 'config');
  const config = await readConfig(configPath, reader);

  const locate = (key: 'schema' | 'invariants'): string | undefined =>
    overrides[key] === undefined ? (config.paths[key] ?? findIn(root, key)) : resolve(cwd, overrides[key]);
  const schemaPath = locate('schema');
  const invariantsPath = locate('invariants');
  const baselinePath = overrides.baseline
    ? resolve(cwd, overrides.baseline)
    : (config.paths.baseline ?? join(root, BASELINE_FILE));

  const own = config.paths.migrations ?? defaultMigrations(root);
  const { folder, target } = locateMigrations({ given, start, root }, own, reader);
  const reserved = [
    overrides.graph && resolve(cwd, overrides.graph),
    baselinePath,
    configPath,
    schemaPath,
    invariantsPath,
    findIn(root, 'schema'),
    findIn(root, 'invariants'),
  ];
  const listMigrations = (): string[] =>
    folder ? filesIn(folder, reader).filter((each) => !reserved.includes(each)) : [];
  return { config, given, start, root, folder, target, schemaPath, invariantsPath, baselinePath, listMigrations };
}
