// neo4j-migrations, and Morpheus, which follows its file names and its way of splitting.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type Files, InputError, type MigrationSource, type Runner } from '../../src';
import { type Element, parseXml } from '../element';
import { blindSplitting } from '../splitting';
import { withPlaceholders } from '../steps';
import { Catalog } from './catalog';
import { type Preconditions, preconditionsInCypher, readPreconditions } from './preconditions';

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

export const neo4jMigrations: Runner = {
  name: 'neo4j-migrations',
  recognises: (files) => files.list().some((path) => VERSIONED.test(basename(path)) || CALLBACK.test(basename(path))),
  async read(files) {
    const documents = new Map<string, Element | InputError>();
    const preconditions = new Map<string, Preconditions>();
    for (const path of files.list().filter((each) => VERSIONED.test(basename(each)))) {
      const document = path.endsWith('.xml') ? await documentAt(path, files) : undefined;
      if (document) documents.set(path, document);
      const lines = isCypher(path)
        ? preconditionsInCypher(files.read(path))
        : document instanceof InputError
          ? []
          : (document?.children ?? [])
              .filter(({ name }) => name === '?assume' || name === '?assert')
              .map(({ name, content }) => ({ keyword: name.slice(1), source: content }));
      preconditions.set(path, readPreconditions(lines, files.server));
    }
    const skipped = [...preconditions].flatMap(([path, { unmet }]) =>
      unmet ? [{ path, reason: `it assumes ${unmet}, unlike \`server\` in graphmig.yaml` }] : [],
    );
    const callbacks = files.list().filter((path) => CALLBACK.test(basename(path)));
    const { migrations, leftOut } = files.byVersion(
      files.list().filter((path) => !callbacks.includes(path) && !preconditions.get(path)?.unmet),
    );

    const catalog = new Catalog();
    const versioned = migrations.map((found): MigrationSource => {
      const { path } = found;
      const { conditions, mayBeSkipped, warnings = [] } = preconditions.get(path) ?? {};
      const migration = {
        ...found,
        conditions,
        mayBeSkipped,
        isRepeatable: /^R\d/.test(basename(path)),
        warnings: [...(found.warnings ?? []), ...warnings],
      };
      const document = documents.get(path);
      if (document) {
        return {
          ...migration,
          transaction: 'per-statement',
          steps: document instanceof InputError ? [{ error: document }] : catalog.stepsOf(document, found.version),
        };
      }
      return isCypher(path) ? readCypher(migration, files, this.name) : migration;
    });
    const callbacksAt = (phase: string, version: string): MigrationSource[] =>
      callbacks
        .filter((path) => basename(path).startsWith(phase))
        .map((path) => readCypher({ path, version, isRepeatable: true, isUnversioned: true }, files, this.name));
    return {
      migrations: [
        ...callbacksAt('before', '0'),
        ...versioned,
        ...callbacksAt('after', versioned.at(-1)?.version ?? '0'),
      ],
      leftOut: [...leftOut, ...skipped.map(({ path, reason }) => ({ file: files.shown(path), reason }))],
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
