// What Liquibase and Liquigraph share: change sets in files that include each other.
import { existsSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { compareVersions, type Files, InputError, type MigrationSource } from '../src';
import type { Element } from './element';

export type ChangeSet = Omit<MigrationSource, 'version'> & { id: string; runOrder?: string };

/** The named file if it is a changelog, or else those of the migrations folder. */
export function changelogsAmong(files: Files, extensions: RegExp, mark: RegExp): string[] {
  const isChangelog = (path: string): boolean => {
    try {
      return extensions.test(path) && mark.test(files.read(path).text);
    } catch (error) {
      // Whoever reads the file as a migration reports this.
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  return (files.target ? [files.target] : files.list()).filter(isChangelog);
}

/** A path may start from the class path, which is some folder above the file that names it. */
export function findIncluded(element: Element, written: string, from: string, isRelative: boolean): string {
  const path = written.replace(/^classpath\*?:/, '').replace(/^\/+/, '');
  for (let folder = dirname(from); ; folder = dirname(folder)) {
    if (existsSync(resolve(folder, path))) return resolve(folder, path);
    if (isRelative || folder === dirname(folder)) return element.fail(`cannot find ${written}`);
  }
}

/** Puts `1.2-add-zones` before `1.10-drop-zones`, and leaves names without numbers as they are. */
function byNumbers(a: string, b: string): number {
  const padded = (path: string): string =>
    path.replace(/\d+/g, (digits) => digits.padStart(20, '0')).replaceAll(sep, '\0');
  return padded(a) < padded(b) ? -1 : Number(padded(a) > padded(b));
}

/** Reads each changelog that no other includes. `read` returns its change sets, and adds the files it reads to `seen`. */
export async function readRoots(
  paths: string[],
  read: (path: string, seen: Set<string>) => Promise<ChangeSet[]>,
): Promise<MigrationSource[]> {
  const roots = new Map<string, ChangeSet[]>();
  const included = new Set<string>();
  for (const path of paths.toSorted(byNumbers)) {
    if (included.has(path)) continue;
    const seen = new Set<string>();
    roots.set(path, await read(path, seen));
    for (const other of seen) if (other !== path) included.add(other);
  }
  const rank = ({ runOrder }: ChangeSet): number => (runOrder === 'first' ? 0 : runOrder === 'last' ? 2 : 1);
  const changeSets = [...roots].flatMap(([path, own]) =>
    included.has(path) ? [] : own.toSorted((a, b) => rank(a) - rank(b)),
  );
  // Two authors may use one id.
  const uses = new Map<string, number>();
  for (const each of changeSets) {
    const key = `${each.path}::${each.id}`;
    uses.set(key, (uses.get(key) ?? 0) + 1);
    if (uses.get(key) !== 1) each.name = `${each.id}#${uses.get(key)}`;
  }
  const areNumbered = changeSets.every(
    ({ id }, index) => /^\d+(\.\d+)*$/.test(id) && (index === 0 || compareVersions(changeSets[index - 1].id, id) < 0),
  );
  return changeSets.map(({ id, rollback, ...rest }, index) => {
    const version = areNumbered ? id : String(index + 1);
    return { ...rest, version, rollback: rollback && { ...rollback, version } };
  });
}
