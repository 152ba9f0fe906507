// Finds the build files and configs around a folder of migrations, which tell its runner.
import { type Dirent, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { LIMITS } from '../../base/limits';
import type { FileReader } from '../text/files';
import type { NearbyFile } from './runner';

/** These files are not the project's, so one that cannot be read only tells nothing. */
function unlessUnreadable<Item>(read: () => Item[]): Item[] {
  try {
    return read();
  } catch {
    return [];
  }
}

/** The folder and those above it, up to the top of its repository. */
function foldersFrom(folder: string, left: number = LIMITS.reading.foldersAbove): string[] {
  const isTop = left === 0 || dirname(folder) === folder || existsSync(join(folder, '.git'));
  return [folder, ...(isTop ? [] : foldersFrom(dirname(folder), left - 1))];
}

function pathsIn(folder: string, name: RegExp, depth: number): string[] {
  const pathsOf = (entry: Dirent): string[] => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return depth > 0 ? pathsIn(path, name, depth - 1) : [];
    return name.test(entry.name) ? [path] : [];
  };
  return unlessUnreadable(() => readdirSync(folder, { withFileTypes: true }))
    .flatMap(pathsOf)
    .sort();
}

/** They may hold passwords, so they bypass the reader, whose texts reports can quote. */
export function nearbyFiles(start: string, name: RegExp, below: string | undefined, reader: FileReader): NearbyFile[] {
  const read = (path: string): NearbyFile[] => {
    const stats = statSync(path);
    const isText = stats.isFile() && stats.size <= LIMITS.reading.fileBytes;
    return isText ? [{ file: reader.shown(path), text: readFileSync(path, 'utf8') }] : [];
  };
  const depth = below === undefined ? 0 : LIMITS.reading.folderDepth;
  return foldersFrom(start)
    .flatMap((folder) => pathsIn(join(folder, below ?? ''), name, depth))
    .flatMap((path) => unlessUnreadable(() => read(path)));
}
