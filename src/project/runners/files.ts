// The view of a project that a runner is given.
import { memoized } from '../../base/remembering';
import type { FileReader } from '../text/files';
import { byVersion, filesIn } from './discover';
import { nearbyFiles } from './nearby';
import type { Files } from './runner';

export type RunnerSettings = Pick<
  Files,
  'placeholders' | 'server' | 'knownOfServer' | 'transaction' | 'multiStatement'
>;

/** `listMigrations` is called once at most. */
export function filesOf(
  { root, target, folder }: Pick<Files, 'root' | 'target' | 'folder'>,
  listMigrations: () => string[],
  { placeholders, server, knownOfServer, transaction, multiStatement }: RunnerSettings,
  reader: FileReader,
): Files {
  const listOnce = memoized(listMigrations);
  return {
    root,
    folder,
    target,
    placeholders,
    server,
    knownOfServer,
    transaction,
    multiStatement,
    list: (other) => (other === undefined ? listOnce() : filesIn(other, reader)),
    read: (path) => reader.read(path),
    async readYaml(path) {
      const { parseYaml } = await import('../text/yaml');
      const document = parseYaml(reader.read(path));
      // This refuses aliases that expand without bound.
      document.toJson();
      return document;
    },
    shown: (path) => reader.shown(path),
    encodingOf: (path) => reader.encodingOf(path),
    nearby: (name, below) => nearbyFiles(folder ?? root, name, below, reader),
    byVersion: (paths, picking) => byVersion(paths, reader, picking),
  };
}
