// golang-migrate: numbered files that end in .up.cypher, with their rollbacks in .down.cypher.
import type { Runner } from '../src';
import { blindSplitting } from './splitting';

const UP = /(^|[\\/])\d+_[^\\/]*\.up\.(cypher|cql)$/;

export const golangMigrate: Runner = {
  name: 'golang-migrate',
  recognises: (files) => files.list().some((path) => UP.test(path)),
  read(files) {
    const { migrations, leftOut } = files.byVersion(files.list());
    for (const migration of migrations.filter(({ path }) => UP.test(path))) {
      const file = files.read(migration.path);
      // Unless it is told to split a file, it sends the whole as one query; and a file of one statement needs no splitting.
      const isSplit = file.text.split(/;\s*\S/).length > 1;
      const warnings = isSplit ? blindSplitting(file, /;/, 'golang-migrate with x-multi-statement') : [];
      migration.warnings = [...(migration.warnings ?? []), ...warnings];
    }
    return { migrations, leftOut };
  },
};
