// Reads a project: finds its files, asks its runner for the migrations, and reads those and the rules.
import { existsSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { InputError } from '../base/errors';
import type {
  Acceptance,
  Migration,
  Project,
  ServerFacts,
  TransactionMode,
  Warning,
} from '../language/model/migration';
import { EMPTY_SCHEMA } from '../language/model/schema';
import { type Layout, layoutOf } from './layout';
import { acceptancesIn, acceptancesInComments } from './readers/acceptances';
import { readYaml, statedServerOf } from './readers/config';
import { StatementReader } from './readers/cypher-file';
import { settleDatabases } from './readers/databases';
import { isSidecarOf, MigrationReader } from './readers/migration';
import { refuseParameters } from './readers/parameters';
import { readInvariants } from './readers/rules';
import { readSchema } from './readers/schema-file';
import { reviserFor } from './revise';
import { SIDECAR } from './runners/discover';
import { filesOf } from './runners/files';
import { runnerFor } from './runners/plugins';
import type { Files, History, MigrationSource } from './runners/runner';
import { FileReader } from './text/files';

export interface LoadOptions {
  /** A rules file, in place of the project's own. */
  invariants?: string;
  /** A schema file, in place of the project's own. */
  schema?: string;
  /** The runner whose conventions the migrations follow. By default it is detected. */
  runner?: string;
  /** How the runner applies a Cypher file, in place of the project's setting. */
  transaction?: TransactionMode;
  /** The server, in place of the project's setting. */
  server?: ServerFacts;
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

function noMigrations({ folder, start }: Layout, { leftOut }: History, reader: FileReader): InputError {
  const causes = leftOut.slice(0, 3).map(({ file, reason }) => `. Left out ${file}: ${reason}`);
  return new InputError(
    `no migrations found in ${reader.shown(folder ?? start)}/. A migration has a name such as migrations/V1__add_city.cypher${causes.join('')}`,
  );
}

/** The position of the migration that the user pointed at, if they pointed at one. */
function selectedAmong(history: History, { target, given }: Layout, reader: FileReader): number | undefined {
  const { migrations: sources, leftOut } = history;
  // The migrations of a changelog have names, and are checked together.
  if (target === undefined || sources.some(({ name }) => name !== undefined)) return undefined;
  const index = sources.findIndex(({ path }) => path === target || isSidecarOf(target, path));
  if (index >= 0) return index;
  const cause = leftOut.find(({ file }) => file === reader.shown(target));
  const advice = cause ? `: ${cause.reason}` : '. A migration has a name such as V1__add_city.cypher';
  throw new InputError(`${reader.shown(given)} is not a migration${advice}`);
}

async function readRulesAtStart(
  { schemaPath, invariantsPath }: Layout,
  reader: FileReader,
): Promise<Pick<Project, 'schema' | 'invariants'>> {
  const schema = schemaPath ? readSchema(reader.read(schemaPath)) : { ...EMPTY_SCHEMA, isPartial: true };
  const invariants = invariantsPath ? readInvariants(await readYaml(invariantsPath, 'invariants', reader)) : [];
  refuseParameters(invariants);
  return { schema, invariants };
}

/** Only a migration that has a file to itself can have a sidecar. */
function sidecarsOf(sources: MigrationSource[], files: Files): string[] {
  if (sources.every(({ name }) => name !== undefined)) return [];
  const sidecars = files.list().filter((each) => SIDECAR.test(each));
  const orphan = sidecars.find((sidecar) => !files.list().some((each) => isSidecarOf(sidecar, each)));
  if (!orphan) return sidecars;
  const location = { file: files.shown(orphan), line: 1, column: 1 };
  throw new InputError('no Cypher migration has the name of this sidecar', location);
}

/** A warning about a file that is no migration goes to the selected one, or else to the first. */
function attachWarnings(warnings: Warning[], migrations: Migration[], selected: Migration | undefined): void {
  for (const warning of warnings) {
    const owner = migrations.find(({ file }) => file === warning.location.file) ?? selected ?? migrations.at(0);
    owner?.warnings.push(warning);
  }
}

async function readAcceptances(
  { baselinePath, config }: Layout,
  migrations: Migration[],
  { baseline }: LoadOptions,
  reader: FileReader,
): Promise<Acceptance[]> {
  const hasBaseline = baseline === undefined ? existsSync(baselinePath) : baseline !== false;
  const recorded = hasBaseline ? await readYaml(baselinePath, 'baseline', reader) : undefined;
  return [
    ...acceptancesInComments(reader.sources, migrations),
    ...acceptancesIn(config.accepted, 'config'),
    ...acceptancesIn(recorded?.get('findings')?.items ?? [], 'baseline'),
  ];
}

function leftOutOf({ migrations, leftOut }: History, withRollbacks: boolean, reader: FileReader): Project['leftOut'] {
  if (withRollbacks) return [...leftOut];
  const reason = 'it is a rollback, which --rollbacks would check';
  const rollbacks = migrations.flatMap(({ path, rollback }) =>
    rollback && rollback.path !== path ? [{ file: reader.shown(rollback.path), reason }] : [],
  );
  return [...rollbacks, ...leftOut];
}

/** Callers pass their own options along, and a password must not travel with these. */
function plainOptions(options: LoadOptions): LoadOptions {
  const { invariants, schema, runner, server, transaction, rollbacks, cwd, baseline, graph, mayBeEmpty } = options;
  return { invariants, schema, runner, server, transaction, rollbacks, cwd, baseline, graph, mayBeEmpty };
}

function withOverrides(layout: Layout, { transaction, server }: LoadOptions): Layout {
  const config = { ...layout.config, transaction: transaction ?? layout.config.transaction };
  return { ...layout, config: server ? { ...config, server, knownOfServer: ['version', 'edition'] } : config };
}

/** `path` is a project folder, a bare folder of migrations, one migration, or a changelog. Throws InputError. */
export async function loadProject(path = '.', options: LoadOptions = {}): Promise<Project> {
  const startedAt = performance.now();
  const cwd = resolve(options.cwd ?? '.');
  const reader = new FileReader(cwd, isAbsolute(path), options.readFile);
  const layout = withOverrides(await layoutOf(path, cwd, options, reader), options);
  const { root, config } = layout;

  const files = filesOf(layout, layout.listMigrations, config, reader);
  const runner = await runnerFor(files, options.runner ?? config.runner, config.plugins);
  const history = await runner.read(files);
  const sources = history.migrations;
  if (sources.length === 0 && !options.mayBeEmpty) throw noMigrations(layout, history, reader);
  const selectedAt = selectedAmong(history, layout, reader);

  const { schema, invariants } = await readRulesAtStart(layout, reader);
  const sidecars = sidecarsOf(sources, files);
  const statements = new StatementReader(config.procedures, statedServerOf(config));
  const migrationReader = new MigrationReader(reader, statements, sidecars, root);
  const withRollbacks = options.rollbacks === true;
  const needed = selectedAt === undefined ? sources : sources.slice(0, selectedAt + 1);
  const migrations: Migration[] = [];
  for (const source of needed) migrations.push(await migrationReader.read(source, withRollbacks));
  settleDatabases(migrations);
  const selected = selectedAt === undefined ? undefined : migrations[selectedAt];
  attachWarnings([...reader.warnings, ...(history.warnings ?? [])], migrations, selected);

  return {
    root,
    cwd,
    folder: layout.folder,
    paths: { schema: layout.schemaPath, invariants: layout.invariantsPath },
    baselinePath: layout.baselinePath,
    acceptances: await readAcceptances(layout, migrations, options, reader),
    origin: options.readFile
      ? undefined
      : { path, options: plainOptions({ ...options, cwd }), milliseconds: performance.now() - startedAt },
    reload: (changes) => loadProject(path, { ...options, ...changes }),
    revise: reviserFor({ cwd, layout, reader, files, runner, sources, sidecars }),
    schema,
    invariants,
    migrations,
    selected,
    leftOut: leftOutOf(history, withRollbacks, reader),
    runner: runner.name,
    runnerAssumptions: history.assumptions ?? [],
    errors: statements.errors,
    sources: reader.sources,
    transaction: config.transaction ?? history.transaction,
    timeoutSeconds: config.timeoutSeconds,
    nameKey: config.nameKey,
    connection: config.connection,
    serverVersion: config.server.version,
  };
}
