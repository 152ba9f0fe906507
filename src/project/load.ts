import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../base/errors';
import { leafSteps, type Migration, type Project } from '../language/model/migration';
import { EMPTY_SCHEMA } from '../language/model/schema';
import { defaultMigrations, findIn, isInside, projectRoot } from './layout';
import { acceptancesIn, acceptancesInComments, BASELINE_FILE } from './readers/acceptances';
import { type Config, readConfig, readYaml } from './readers/config';
import { StatementReader } from './readers/cypher-file';
import { isSidecarOf, MigrationReader } from './readers/migration';
import { refuseParameters } from './readers/parameters';
import { readInvariants } from './readers/rules';
import { readSchema } from './readers/schema-file';
import { byVersion, filesIn, SIDECAR } from './runners/discover';
import { runnerFor } from './runners/plugins';
import type { Files, History } from './runners/runner';
import { FileReader } from './text/files';

export interface LoadOptions {
  /** A rules file, in place of the project's own. */
  invariants?: string;
  /** A schema file, in place of the project's own. */
  schema?: string;
  /** The runner whose conventions the migrations follow. By default it is detected. */
  runner?: string;
  /** Check each rollback too, from the state that its migration leaves. */
  rollbacks?: boolean;
  /** What relative paths start from, in options and in results. By default, the working directory. */
  cwd?: string;
  /** A baseline file, in place of the project's own; `false` for none. */
  baseline?: string | false;
  /** A file of Cypher that builds a graph, and so is no migration. */
  graph?: string;
  /** Do without migrations. */
  mayBeEmpty?: boolean;
  /** Reads a file's bytes, in place of the file system. */
  readFile?(this: void, path: string): Buffer;
}

function filesOf(
  place: Pick<Files, 'root' | 'target'>,
  listOwn: () => string[],
  config: Config,
  reader: FileReader,
): Files {
  let own: string[] | undefined;
  return {
    ...place,
    placeholders: config.placeholders,
    server: config.server,
    list: (folder) => (folder === undefined ? (own ??= listOwn()) : filesIn(folder, reader)),
    read: (path) => reader.read(path),
    async readYaml(path) {
      const root = (await import('./text/yaml')).parseYaml(reader.read(path));
      // This refuses aliases that expand without bound.
      root.toJson();
      return root;
    },
    shown: (path) => reader.shown(path),
    byVersion: (paths) => byVersion(paths, reader),
  };
}

/** Statements for the system database leave the graph alone. Where several others are named, ours is not known. */
function settleDatabases(migrations: Migration[]): void {
  const steps = migrations.flatMap((each) => leafSteps(each.steps)).filter((step) => step.kind === 'cypher');
  const names = new Set(
    steps.flatMap(({ statement }) => statement.database?.toLowerCase() ?? []).filter((name) => name !== 'system'),
  );
  for (const step of steps) {
    const { kind, database } = step.statement;
    if (database === undefined || kind === 'unmodelled' || kind === 'readOnly') continue;
    if (database.toLowerCase() === 'system') step.statement = { kind: 'readOnly' };
    else if (names.size > 1) {
      step.statement = { kind: 'unmodelled', what: `a history that uses several databases (${[...names].join(', ')})` };
    }
  }
}

function leftOutOf({ migrations, leftOut }: History, withRollbacks: boolean, reader: FileReader): Project['leftOut'] {
  const rollbacks = withRollbacks
    ? []
    : migrations.flatMap(({ path, rollback }) => (rollback && rollback.path !== path ? [rollback.path] : []));
  return [
    ...rollbacks.map((path) => ({
      file: reader.shown(path),
      reason: 'it is a rollback, which --rollbacks would check',
    })),
    ...leftOut,
  ];
}

/** Callers pass their own options along, and a password must not travel with these. */
function plainOptions({
  invariants,
  schema,
  runner,
  rollbacks,
  cwd,
  baseline,
  graph,
  mayBeEmpty,
}: LoadOptions): LoadOptions {
  return { invariants, schema, runner, rollbacks, cwd, baseline, graph, mayBeEmpty };
}

/** `path` is a project folder, a bare folder of migrations, one migration, or a changelog. Throws InputError. */
export async function loadProject(path = '.', options: LoadOptions = {}): Promise<Project> {
  const startedAt = performance.now();
  const cwd = resolve(options.cwd ?? '.');
  const reader = new FileReader(cwd, isAbsolute(path), options.readFile);
  const given = resolve(cwd, path);
  const isFile = (each: string): boolean => !reader.attempt(each, () => statSync(each)).isDirectory();
  const start = isFile(given) ? dirname(given) : given;
  const root = projectRoot(start);
  const configPath = findIn(root, 'config');
  const config = await readConfig(configPath, reader);
  const locate = (key: 'schema' | 'invariants'): string | undefined =>
    options[key] === undefined ? (config.paths[key] ?? findIn(root, key)) : resolve(cwd, options[key]);
  const schemaPath = locate('schema');
  const invariantsPath = locate('invariants');

  const own = config.paths.migrations ?? defaultMigrations(root);
  const changelog = own && given === root && isFile(own) ? own : undefined;
  const target = start === given ? changelog : given;
  const folder = changelog
    ? dirname(changelog)
    : given === root || (own && isInside(given, own) && !isFile(own))
      ? own
      : start;
  const baselinePath = options.baseline
    ? resolve(cwd, options.baseline)
    : (config.paths.baseline ?? join(root, BASELINE_FILE));
  const reserved = [
    options.graph && resolve(cwd, options.graph),
    baselinePath,
    configPath,
    schemaPath,
    invariantsPath,
    findIn(root, 'schema'),
    findIn(root, 'invariants'),
  ];
  const listOwn = (): string[] => (folder ? filesIn(folder, reader).filter((each) => !reserved.includes(each)) : []);
  const files = filesOf({ root, target }, listOwn, config, reader);
  const runner = await runnerFor(files, options.runner ?? config.runner, config.plugins);
  const history = await runner.read(files);
  const sources = history.migrations;
  if (sources.length === 0 && !options.mayBeEmpty) {
    const causes = history.leftOut.slice(0, 3).map(({ file, reason }) => `. Left out ${file}: ${reason}`);
    throw new InputError(
      `no migrations found in ${reader.shown(folder ?? start)}/. A migration has a name such as migrations/V1__add_city.cypher${causes.join('')}`,
    );
  }
  // The migrations of a changelog have names, and are checked together.
  const isOneOfMany = target !== undefined && sources.every(({ name }) => name === undefined);
  const last = isOneOfMany
    ? sources.findIndex((each) => each.path === target || isSidecarOf(target, each.path))
    : sources.length - 1;
  if (last < 0 && isOneOfMany) {
    throw new InputError(
      `${reader.shown(given)} is not a migration. A migration has a name such as V1__add_city.cypher`,
    );
  }

  const schema = schemaPath ? readSchema(reader.read(schemaPath)) : { ...EMPTY_SCHEMA, isPartial: true };
  const invariants = invariantsPath ? readInvariants(await readYaml(invariantsPath, 'invariants', reader)) : [];
  refuseParameters(invariants);
  const sidecars = sources.some(({ name }) => name === undefined)
    ? files.list().filter((each) => SIDECAR.test(each))
    : [];
  const orphan = sidecars.find((sidecar) => !files.list().some((each) => isSidecarOf(sidecar, each)));
  if (orphan) {
    throw new InputError('no Cypher migration has the name of this sidecar', {
      file: reader.shown(orphan),
      line: 1,
      column: 1,
    });
  }
  const statements = new StatementReader(config.procedures);
  const migrationReader = new MigrationReader(reader, statements, sidecars, root);
  const migrations: Migration[] = [];
  for (const source of sources.slice(0, last + 1)) {
    migrations.push(await migrationReader.read(source, options.rollbacks === true));
  }
  settleDatabases(migrations);
  const selected = isOneOfMany ? migrations[last] : undefined;
  for (const warning of reader.warnings) {
    (migrations.find(({ file }) => file === warning.location.file) ?? selected ?? migrations.at(0))?.warnings.push(
      warning,
    );
  }
  const hasBaseline = options.baseline !== false && (options.baseline !== undefined || existsSync(baselinePath));
  const recorded = hasBaseline ? (await readYaml(baselinePath, 'baseline', reader)).get('findings')?.items : undefined;

  let besideMigrations: string[] | undefined;
  function listBesideMigrations(): string[] {
    const own = new Set(sources.flatMap((each) => [each.path, each.rollback?.path]));
    return files.list().filter((each) => !own.has(each));
  }

  async function revise(migration: Migration, texts: ReadonlyMap<string, string>): Promise<Migration | undefined> {
    const revisedReader = reader.revised(texts);
    const own = new StatementReader(config.procedures);
    const paths = [...new Set([migration.file, ...texts.keys()])].map((file) => resolve(cwd, file));
    const isAlone = migration.name === undefined;
    // Reading the other migrations again would take as long as the history is.
    const listAlone = (): string[] => [...new Set([...paths, ...(besideMigrations ??= listBesideMigrations())])];
    const listed = filesOf(
      { root, target: isAlone ? undefined : target },
      isAlone ? listAlone : listOwn,
      config,
      revisedReader,
    );
    const found = (await runner.read(listed)).migrations.find(
      (each) => each.path === paths[0] && each.name === migration.name,
    );
    const allSidecars = [...new Set([...sidecars, ...paths.filter((each) => SIDECAR.test(each))])];
    const revised = found && (await new MigrationReader(revisedReader, own, allSidecars, root).read(found, false));
    if (revised) settleDatabases([revised]);
    return own.errors.length === 0 ? revised : undefined;
  }

  return {
    root,
    cwd,
    folder,
    paths: { schema: schemaPath, invariants: invariantsPath },
    baselinePath,
    acceptances: [
      ...acceptancesInComments(reader.sources, migrations),
      ...acceptancesIn(config.accepted, 'config'),
      ...acceptancesIn(recorded ?? [], 'baseline'),
    ],
    origin: options.readFile
      ? undefined
      : { path, options: plainOptions({ ...options, cwd }), milliseconds: performance.now() - startedAt },
    reload: (changes) => loadProject(path, { ...options, ...changes }),
    revise: (migration, texts) =>
      revise(migration, texts).catch((error: unknown) =>
        error instanceof InputError ? undefined : Promise.reject(error as Error),
      ),
    schema,
    invariants,
    migrations,
    selected,
    leftOut: leftOutOf(history, options.rollbacks === true, reader),
    runner: runner.name,
    errors: statements.errors,
    sources: reader.sources,
    transaction: config.transaction,
    timeoutSeconds: config.timeoutSeconds,
    nameKey: config.nameKey,
    connection: config.connection,
    serverVersion: config.server.version,
  };
}
