// Finds the migrations in a folder, and puts them in order.
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError, type Location } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { compareVersions } from '../../language/model/version';
import type { FileReader } from '../text/files';
import type { History, MigrationSource } from './runner';

export const CYPHER = /\.(cypher|cql|cyp)$/i;
export const YAML = /\.ya?ml$/i;
export const SIDECAR = /\.graphmig\.ya?ml$/i;
const FOREIGN = /\.(xml|json|java|kt|groovy|class|[cm]?[jt]s|py|rb|go|sql|sh)$/i;
const SURELY_ROLLBACK = /(^|\.)(down|rollback)\.\w+$|^rollback[._-]|^U\d[\d._]*__|^V\d[\d._]*_R__/i;
const PERHAPS_ROLLBACK = /[_-](down|rollback|undo)[._-]/i;

/** `V1_2__x` and `V1.2__x` are 1.2, `0001_x` is 0001, and `2026-07-03_x` is 2026.07.03. */
export function versionOf(name: string): string | undefined {
  const bare = name.replace(/^(rollback|migration)[._-]|^U(?=\d)/i, '');
  const found = /^[VR]?(\d+(?:[._-]\d+)*)(?![^._\s-])/i.exec(bare) ?? /^[VR]?(\d+)/i.exec(bare);
  return found?.[1].replace(/[_-]/g, '.');
}

/** The names that a Cypher file's sidecar may have. */
export const sidecarOf = (path: string): string[] =>
  ['yaml', 'yml'].map((ending) => path.replace(/\.\w+$/, `.graphmig.${ending}`));

export function filesIn(folder: string, reader: FileReader, depth = 0): string[] {
  const names = reader
    .attempt(folder, () => readdirSync(folder))
    .filter((name) => !name.startsWith('.') && name !== 'node_modules');
  if (depth > LIMITS.reading.folderDepth) {
    throw new InputError(`${reader.shown(folder)} is more than ${LIMITS.reading.folderDepth} folders deep`);
  }
  return names.sort().flatMap((name) => {
    const path = join(folder, name);
    return reader.attempt(path, () => statSync(path)).isDirectory() ? filesIn(path, reader, depth + 1) : [path];
  });
}

export const mayBeMigration = (name: string): boolean =>
  CYPHER.test(name) ||
  ((versionOf(name) !== undefined || /change-?log/i.test(name)) && /\.(ya?ml|xml|json)$/i.test(name));

/** A migration may also be a numbered folder that holds `up.cypher`. */
const versionOfPath = (path: string): string | undefined =>
  versionOf(basename(/^(up|down)\.\w+$/i.test(basename(path)) ? dirname(path) : path));

/** `V2__mark_servers_down` is a rollback only if it shares its version with a file that is none. */
function isRollback(path: string, all: string[]): boolean {
  if (SURELY_ROLLBACK.test(basename(path)) || /^(rollbacks?|down)$/i.test(basename(dirname(path)))) return true;
  const isForward = (other: string): boolean =>
    versionOfPath(other) === versionOfPath(path) && !PERHAPS_ROLLBACK.test(basename(other));
  return PERHAPS_ROLLBACK.test(basename(path)) && versionOfPath(path) !== undefined && all.some(isForward);
}

export function byVersion(paths: string[], reader: FileReader): History {
  const startOf = (path: string): Location => ({ file: reader.shown(path), line: 1, column: 1 });
  const [versioned, unversioned, rollbacks]: MigrationSource[][] = [[], [], []];
  const leftOut: History['leftOut'] = [];
  for (const path of paths.filter((each) => !SIDECAR.test(each))) {
    const file = reader.shown(path);
    const version = versionOfPath(path);
    const isCode = CYPHER.test(path) || YAML.test(path) || FOREIGN.test(path);
    if (isCode && isRollback(path, paths)) rollbacks.push({ path, version: version ?? '' });
    else if (isCode && version) versioned.push({ path, version });
    else if (CYPHER.test(path)) unversioned.push({ path, version: '' });
    else if (isCode || version) {
      leftOut.push({ file, reason: isCode ? 'its name has no version' : 'it is neither Cypher nor YAML' });
    }
  }
  versioned.sort((a, b) => compareVersions(a.version, b.version));
  versioned.forEach((migration, index) => {
    const previous = versioned[index - 1] as MigrationSource | undefined;
    const { path, version } = migration;
    if (!previous || compareVersions(previous.version, version) !== 0) return;
    const message = `duplicate version ${version}: ${reader.shown(previous.path)} has it too`;
    // The runners that use these names refuse that. Others go by the whole name.
    if (/^[VR]\d|\.up\./i.test(basename(path))) throw new InputError(message, startOf(path));
    if (!/^\d{4}\.?\d\d\.?\d\d/.test(version)) {
      migration.warnings = [
        {
          kind: 'order',
          message: `${message}, so they were checked in the order of their names`,
          location: startOf(path),
        },
      ];
    }
  });
  const last = versioned.at(-1)?.version ?? '0';
  const migrations = [
    ...versioned,
    ...unversioned.map(({ path }) => {
      const message =
        'this name has no version, so the file was checked after those that have one, in the order of names';
      return {
        path,
        version: last,
        isUnversioned: true,
        warnings:
          versioned.length + unversioned.length > 1 ? [{ kind: 'order', message, location: startOf(path) }] : [],
      };
    }),
  ];
  for (const rollback of rollbacks) {
    const owner = versioned.findLast(
      (each) => !each.rollback && rollback.version !== '' && compareVersions(each.version, rollback.version) === 0,
    );
    if (owner) owner.rollback = rollback;
    else {
      leftOut.push({ file: reader.shown(rollback.path), reason: 'it is a rollback, of no migration with its version' });
    }
  }
  return { migrations, leftOut };
}
