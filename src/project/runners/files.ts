// The view of a project that a runner is given.
import { memoized } from '../../base/remembering';
import type { FileReader } from '../text/files';
import { byVersion, filesIn } from './discover';
import type { Files } from './runner';

/** `listMigrations` is called once at most. */
export function filesOf(
  { root, target }: Pick<Files, 'root' | 'target'>,
  listMigrations: () => string[],
  { placeholders, server }: Pick<Files, 'placeholders' | 'server'>,
  reader: FileReader,
): Files {
  const listOnce = memoized(listMigrations);
  return {
    root,
    target,
    placeholders,
    server,
    list: (folder) => (folder === undefined ? listOnce() : filesIn(folder, reader)),
    read: (path) => reader.read(path),
    async readYaml(path) {
      const { parseYaml } = await import('../text/yaml');
      const document = parseYaml(reader.read(path));
      // This refuses aliases that expand without bound.
      document.toJson();
      return document;
    },
    shown: (path) => reader.shown(path),
    byVersion: (paths) => byVersion(paths, reader),
  };
}
