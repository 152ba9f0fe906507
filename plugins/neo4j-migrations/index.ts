// neo4j-migrations, and Morpheus, which follows its file names and its way of splitting.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type Files, type History, InputError, type MigrationSource, type Runner } from '../../src';
import { type Element, parseXml } from '../element';
import { blindSplitting } from '../splitting';
import { withPlaceholders } from '../steps';
import { Catalog } from './catalog';
import { type Preconditions, preconditionsInCypher, preconditionsInXml, readPreconditions } from './preconditions';

const NAME = 'neo4j-migrations';
const VERSIONED = /^[VR]\d+([._]\d+)*__/;
const CALLBACK = /^(beforeFirstUse|(before|after)(Migrate|Clean|Validate|Info))(__.*)?\.cypher$/;
const SEPARATOR = /;\n/;
const PLACEHOLDER = /\$\{nm:([^}]+)\}/g;

const isCypher = (path: string): boolean => /\.(cypher|cql)$/i.test(path);

function readCypher(migration: MigrationSource, files: Files, runner: string): MigrationSource {
  const file = files.read(migration.path);
  const warnings = [...(migration.warnings ?? []), ...blindSplitting(file, SEPARATOR, runner)];
  return { ...migration, steps: [withPlaceholders(file, PLACEHOLDER, files.placeholders)], warnings };
}

/** The file's XML, or why it cannot be read. */
async function documentAt(path: string, files: Files): Promise<Element | InputError> {
  try {
    const root = await parseXml(files.read(path));
    return root.name === 'migration' ? root : root.fail(`expected <migration>, not <${root.name}>`);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** What must be read of a file before the migrations are put in order, since its preconditions may leave it out. */
interface Preview {
  preconditions: Preconditions;
  document?: Element | InputError;
}

async function previewOf(path: string, files: Files): Promise<Preview> {
  if (path.endsWith('.xml')) {
    const document = await documentAt(path, files);
    const lines = document instanceof InputError ? [] : preconditionsInXml(document);
    return { document, preconditions: readPreconditions(lines, files.server) };
  }
  const lines = isCypher(path) ? preconditionsInCypher(files.read(path)) : [];
  return { preconditions: readPreconditions(lines, files.server) };
}

/** The catalog grows from one migration to the next, so they must be read in order. */
function readMigration(
  found: MigrationSource,
  preview: Preview | undefined,
  catalog: Catalog,
  files: Files,
): MigrationSource {
  const { conditions, mayBeSkipped, warnings = [] } = preview?.preconditions ?? {};
  const migration = {
    ...found,
    conditions,
    mayBeSkipped,
    isRepeatable: /^R\d/.test(basename(found.path)),
    warnings: [...(found.warnings ?? []), ...warnings],
  };
  const document = preview?.document;
  if (!document) return isCypher(found.path) ? readCypher(migration, files, NAME) : migration;
  const steps = document instanceof InputError ? [{ error: document }] : catalog.stepsOf(document, found.version);
  return { ...migration, transaction: 'per-statement', steps };
}

function skippedAmong(previews: ReadonlyMap<string, Preview>, files: Files): History['leftOut'] {
  return [...previews].flatMap(([path, { preconditions }]) => {
    if (!preconditions.unmet) return [];
    const reason = `it assumes ${preconditions.unmet}, unlike \`server\` in graphmig.yaml`;
    return [{ file: files.shown(path), reason }];
  });
}

const isVersioned = (path: string): boolean => VERSIONED.test(basename(path));
const isCallback = (path: string): boolean => CALLBACK.test(basename(path));

function readCallbacks(phase: 'before' | 'after', version: string, files: Files): MigrationSource[] {
  const paths = files.list().filter((path) => isCallback(path) && basename(path).startsWith(phase));
  return paths.map((path) => readCypher({ path, version, isRepeatable: true, isUnversioned: true }, files, NAME));
}

export const neo4jMigrations: Runner = {
  name: NAME,
  recognises: (files) => files.list().some((path) => isVersioned(path) || isCallback(path)),
  async read(files) {
    const previews = new Map<string, Preview>();
    for (const path of files.list().filter(isVersioned)) previews.set(path, await previewOf(path, files));
    const paths = files.list().filter((path) => !isCallback(path) && !previews.get(path)?.preconditions.unmet);
    const { migrations, leftOut } = files.byVersion(paths);

    const catalog = new Catalog();
    const versioned = migrations.map((found) => readMigration(found, previews.get(found.path), catalog, files));
    const lastVersion = versioned.at(-1)?.version ?? '0';
    return {
      migrations: [...readCallbacks('before', '0', files), ...versioned, ...readCallbacks('after', lastVersion, files)],
      leftOut: [...leftOut, ...skippedAmong(previews, files)],
    };
  },
};

export const morpheus: Runner = {
  name: 'morpheus',
  recognises: ({ root }) =>
    [root, dirname(root), dirname(dirname(root))].some((folder) => existsSync(join(folder, 'morpheus.json'))),
  read(files) {
    const { migrations, leftOut } = files.byVersion(files.list());
    // It sorts whole names, so that V1_2 comes before V1.1.
    const sorted = migrations.toSorted((a, b) =>
      basename(a.path).localeCompare(basename(b.path), 'en', { numeric: true }),
    );
    return {
      migrations: sorted.map((each) => (isCypher(each.path) ? readCypher(each, files, 'Morpheus') : each)),
      leftOut,
    };
  },
};
