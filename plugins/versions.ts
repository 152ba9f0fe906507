// Migrations that share a version, for the runners that pick their own files.
import { type Files, InputError, type MigrationSource } from '../src';

/** The groups of two or more whose versions are spelt alike. */
export function withSameVersion<Source extends MigrationSource>(migrations: Source[]): Source[][] {
  const groups = new Map<string, Source[]>();
  for (const each of migrations.filter(({ isUnversioned }) => !isUnversioned)) {
    groups.set(each.version, [...(groups.get(each.version) ?? []), each]);
  }
  return [...groups.values()].filter(({ length }) => length > 1);
}

export function refuseSameVersion(first: MigrationSource, { path, version }: MigrationSource, files: Files): never {
  const location = { file: files.shown(path), line: 1, column: 1 };
  throw new InputError(`duplicate version ${version}: ${files.shown(first.path)} has it too`, location);
}
