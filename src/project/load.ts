import { statSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { InputError } from '../errors';
import type { Migration, Project, TransactionMode } from '../model/migration';
import { EMPTY_SCHEMA } from '../model/schema';
import { generatedSnippet } from '../source';
import { readSchema, readStatements } from './cypher-file';
import { discoverMigrations, type MigrationFile } from './discover';
import { FileReader } from './files';
import { defaultMigrations, findIn, isInside, projectRoot } from './layout';
import { completeParameters, refuseParameters } from './parameters';
import { readInvariants } from './rules';
import type { FileKind } from './validate';
import type { YamlValue } from './yaml';
import { readContract, readSteps } from './yaml-migration';

export interface LoadOptions {
  /** A rules file, in place of the project's own. */
  invariants?: string;
  /** A schema file, in place of the project's own. */
  schema?: string;
  /** What relative paths start from, in options and in results. By default, the working directory. */
  cwd?: string;
}

/** The YAML parser and the validator are loaded only if the project has YAML. */
async function readYaml(path: string, kind: FileKind, reader: FileReader): Promise<YamlValue> {
  const { readValidYaml } = await import('./validate');
  return readValidYaml(reader.read(path), kind);
}

async function readMigration(
  { path, version, format, sidecar }: MigrationFile,
  reader: FileReader,
): Promise<Migration> {
  const file = reader.shown(path);
  let migration: Migration = {
    file,
    version,
    format: 'cypher',
    parameters: new Map(),
    requires: [],
    ensures: [],
    steps: [],
  };
  if (format === 'unreadable') {
    const statement = { kind: 'unmodelled', what: `a migration in a ${extname(path)} file` } as const;
    migration.steps = [{ kind: 'cypher', source: generatedSnippet('', { file, line: 1, column: 1 }), statement }];
  } else if (format === 'yaml') {
    const root = await readYaml(path, 'migration', reader);
    migration = { ...migration, ...readContract(root), format, steps: readSteps(root.get('steps')) };
  } else {
    migration.steps = readStatements(reader.read(path));
    if (sidecar) migration = { ...migration, ...readContract(await readYaml(sidecar, 'sidecar', reader)) };
  }
  return { ...migration, parameters: completeParameters(migration) };
}

/** `path` is a project folder, a bare folder of migrations, or one migration. Throws InputError. */
export async function loadProject(path = '.', options: LoadOptions = {}): Promise<Project> {
  const cwd = resolve(options.cwd ?? '.');
  const reader = new FileReader(cwd);
  const target = resolve(cwd, path);
  const isFile = !reader.attempt(target, () => statSync(target)).isDirectory();
  const start = isFile ? dirname(target) : target;
  const root = projectRoot(start);
  const configPath = findIn(root, 'config');
  const config = configPath ? await readYaml(configPath, 'config', reader) : undefined;
  const configured = (key: string): string | undefined =>
    config?.get(key) && resolve(root, config.get(key)?.text ?? '');
  const locate = (key: 'schema' | 'invariants'): string | undefined =>
    options[key] === undefined ? (configured(key) ?? findIn(root, key)) : resolve(cwd, options[key]);
  const [schemaPath, invariantsPath] = [locate('schema'), locate('invariants')];

  const own = configured('migrations') ?? defaultMigrations(root);
  const folder =
    own && ((start === root && !isFile) || isInside(target, own)) ? own : start === root && !isFile ? undefined : start;
  const reserved = [configPath, schemaPath, invariantsPath, findIn(root, 'schema'), findIn(root, 'invariants')].flatMap(
    (each) => each ?? [],
  );
  const { files, leftOut } = folder ? discoverMigrations(folder, reserved, reader) : { files: [], leftOut: [] };
  if (files.length === 0) {
    throw new InputError(
      `no migrations found in ${reader.shown(folder ?? start)}/. A migration has a name such as migrations/V1__add_city.cypher`,
    );
  }
  const last = isFile ? files.findIndex((file) => file.path === target || file.sidecar === target) : files.length - 1;
  if (last < 0)
    throw new InputError(
      `${reader.shown(target)} is not a migration. A migration has a name such as V1__add_city.cypher`,
    );

  const schema = schemaPath ? readSchema(reader.read(schemaPath)) : EMPTY_SCHEMA;
  const invariants = invariantsPath ? readInvariants(await readYaml(invariantsPath, 'invariants', reader)) : [];
  refuseParameters(invariants);
  const migrations: Migration[] = [];
  for (const file of files.slice(0, last + 1)) migrations.push(await readMigration(file, reader));
  return {
    schema,
    invariants,
    migrations,
    selected: isFile ? migrations[last] : undefined,
    leftOut,
    sources: reader.sources,
    transaction: config?.get('transaction')?.text as TransactionMode | undefined,
    timeoutSeconds: config?.get('timeout') && Number(config.get('timeout')?.text),
  };
}
