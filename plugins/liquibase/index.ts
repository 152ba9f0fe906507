// Liquibase: changelogs in XML, YAML, JSON or formatted Cypher, whose change sets are the migrations.
import type { Runner } from '../../src';
import { changelogsAmong, readRoots } from '../changelogs';
import { ChangelogReader, EXTENSIONS } from './changelog';
import { FORMATTED } from './formatted';

const MARK = new RegExp(
  `${FORMATTED.source}|<(\\w+:)?databaseChangeLog\\b|(^|[\\n{])\\s*["']?databaseChangeLog["']?\\s*:`,
  'i',
);

export const liquibase: Runner = {
  name: 'liquibase',
  recognises: (files) => changelogsAmong(files, EXTENSIONS, MARK).length > 0,
  async read(files) {
    const readers = new Map<string, ChangelogReader>();
    const migrations = await readRoots(changelogsAmong(files, EXTENSIONS, MARK), (path, seen) => {
      const reader = new ChangelogReader(files, seen);
      readers.set(path, reader);
      return reader.readRoot(path);
    });
    const all = [...readers.values()];
    const unread = files.target
      ? []
      : files.list().filter((path) => /\.(cypher|cql)$/i.test(path) && !all.some(({ seen }) => seen.has(path)));
    const leftOut = new Map([
      ...unread.map((path) => [files.shown(path), 'no changelog includes it'] as const),
      ...all.flatMap((reader) => [...reader.leftOut]),
    ]);
    return { migrations, leftOut: [...leftOut].map(([file, reason]) => ({ file, reason })) };
  },
};
