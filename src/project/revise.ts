// Reads one migration again with other texts for its files, so that a fix can be tried without writing it.
import { resolve } from 'node:path';
import { InputError } from '../base/errors';
import { memoized } from '../base/remembering';
import type { Migration, Project } from '../language/model/migration';
import type { Layout } from './layout';
import { statedServerOf } from './readers/config';
import { StatementReader } from './readers/cypher-file';
import { settleDatabases } from './readers/databases';
import { MigrationReader } from './readers/migration';
import { SIDECAR } from './runners/discover';
import { filesOf } from './runners/files';
import type { Files, MigrationSource, Runner } from './runners/runner';
import type { FileReader } from './text/files';

/** How the project was first read. */
interface FirstReading {
  cwd: string;
  layout: Layout;
  reader: FileReader;
  files: Files;
  runner: Runner;
  sources: MigrationSource[];
  sidecars: string[];
}

export function reviserFor({ cwd, layout, reader, files, runner, sources, sidecars }: FirstReading): Project['revise'] {
  const { root, config } = layout;
  const besideMigrations = memoized(() => {
    const migrationPaths = new Set(sources.flatMap((each) => [each.path, each.rollback?.path]));
    return files.list().filter((each) => !migrationPaths.has(each));
  });

  function filesFor(migration: Migration, paths: string[], revisedReader: FileReader): Files {
    const isInChangelog = migration.name !== undefined;
    if (isInChangelog) return filesOf(layout, layout.listMigrations, config, revisedReader);
    // Reading the other migrations again would take as long as the history is.
    return filesOf(
      { root, folder: layout.folder },
      () => [...new Set([...paths, ...besideMigrations()])],
      config,
      revisedReader,
    );
  }

  async function revise(migration: Migration, texts: ReadonlyMap<string, string>): Promise<Migration | undefined> {
    const revisedReader = reader.revised(texts);
    const paths = [...new Set([migration.file, ...texts.keys()])].map((file) => resolve(cwd, file));
    const { migrations } = await runner.read(filesFor(migration, paths, revisedReader));
    const source = migrations.find(({ path, name }) => path === paths[0] && name === migration.name);
    if (!source) return undefined;

    const statements = new StatementReader(config.procedures, statedServerOf(config));
    const allSidecars = [...new Set([...sidecars, ...paths.filter((each) => SIDECAR.test(each))])];
    const revised = await new MigrationReader(revisedReader, statements, allSidecars, root).read(source, false);
    settleDatabases([revised]);
    return statements.errors.length === 0 ? revised : undefined;
  }

  return async (migration, texts) => {
    try {
      return await revise(migration, texts);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
}
