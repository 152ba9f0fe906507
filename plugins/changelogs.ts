// What Liquibase and Liquigraph share: change sets in files that include each other.
import { existsSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { compareVersions, type Files, InputError, type MigrationSource } from '../src';
import type { Element } from './element';

export type ChangeSet = Omit<MigrationSource, 'version'> & {
  id: string;
  runOrder?: string;
  /** Why the runner passes over it on this server. It still counts, so that the others' names and versions stay. */
  whySkipped?: string;
};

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
export function lookForIncluded(written: string, from: string, isRelative: boolean): string | undefined {
  const path = written
    .replaceAll('\\', '/')
    .replace(/^classpath\*?:/, '')
    .replace(/^\/+/, '');
  for (let folder = dirname(from); ; folder = dirname(folder)) {
    if (existsSync(resolve(folder, path))) return resolve(folder, path);
    if (isRelative || folder === dirname(folder)) return undefined;
  }
}

export const findIncluded = (element: Element, written: string, from: string, isRelative: boolean): string =>
  lookForIncluded(written, from, isRelative) ?? element.fail(`cannot find ${written}`);

const withPaddedNumbers = (path: string): string =>
  path.replace(/\d+/g, (digits) => digits.padStart(20, '0')).replaceAll(sep, '\0');

/** Puts `1.2-add-zones` before `1.10-drop-zones`, and leaves names without numbers as they are. */
function byNumbers(a: string, b: string): number {
  const first = withPaddedNumbers(a);
  const second = withPaddedNumbers(b);
  if (first === second) return 0;
  return first < second ? -1 : 1;
}

function rankOf({ runOrder }: ChangeSet): number {
  if (runOrder === 'first') return -1;
  return runOrder === 'last' ? 1 : 0;
}

/** Two authors may use one id. */
function nameApart(changeSets: ChangeSet[]): void {
  const uses = new Map<string, number>();
  for (const changeSet of changeSets) {
    const key = `${changeSet.path}::${changeSet.id}`;
    const count = (uses.get(key) ?? 0) + 1;
    uses.set(key, count);
    if (count > 1) changeSet.name = `${changeSet.id}#${count}`;
  }
}

/** The ids serve as versions if they are numbers that rise. Otherwise the positions do. */
function withVersions(changeSets: ChangeSet[]): MigrationSource[] {
  const areNumbered = changeSets.every(
    ({ id }, index) => /^\d+(\.\d+)*$/.test(id) && (index === 0 || compareVersions(changeSets[index - 1].id, id) < 0),
  );
  return changeSets.flatMap(({ id, rollback, whySkipped, ...rest }, index) => {
    if (whySkipped !== undefined) return [];
    const version = areNumbered ? id : String(index + 1);
    return { ...rest, version, rollback: rollback && { ...rollback, version } };
  });
}

/** Reads each changelog that no other includes. `read` returns its change sets, and adds the files it reads to `seen`. */
export async function readRoots(
  paths: string[],
  read: (path: string, seen: Set<string>) => Promise<ChangeSet[]>,
): Promise<MigrationSource[]> {
  const candidates = new Map<string, ChangeSet[]>();
  const included = new Set<string>();
  for (const path of paths.toSorted(byNumbers)) {
    if (included.has(path)) continue;
    const seen = new Set<string>();
    candidates.set(path, await read(path, seen));
    for (const other of seen) if (other !== path) included.add(other);
  }
  const roots = [...candidates].filter(([path]) => !included.has(path));
  const changeSets = roots.flatMap(([, own]) => own.toSorted((a, b) => rankOf(a) - rankOf(b)));
  nameApart(changeSets);
  return withVersions(changeSets);
}
