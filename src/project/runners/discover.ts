// Finds the migrations in a folder, and puts them in order.
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError, type Location } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { compareVersions } from '../../base/version';
import type { Warning } from '../../language/model/migration';
import type { FileReader } from '../text/files';
import type { History, MigrationSource, Picking } from './runner';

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

export function mayBeMigration(name: string): boolean {
  if (CYPHER.test(name)) return true;
  const isNamedLikeOne = versionOf(name) !== undefined || /change-?log/i.test(name);
  return isNamedLikeOne && /\.(ya?ml|xml|json)$/i.test(name);
}

/** A migration may also be a numbered folder that holds `up.cypher`. */
function versionOfPath(path: string): string | undefined {
  const isInOwnFolder = /^(up|down)\.\w+$/i.test(basename(path));
  return versionOf(basename(isInOwnFolder ? dirname(path) : path));
}

/** `V2__mark_servers_down` is a rollback only if it shares its version with a file that is none. */
function isRollback(path: string, all: string[]): boolean {
  if (SURELY_ROLLBACK.test(basename(path)) || /^(rollbacks?|down)$/i.test(basename(dirname(path)))) return true;
  const isForward = (other: string): boolean =>
    versionOfPath(other) === versionOfPath(path) && !PERHAPS_ROLLBACK.test(basename(other));
  return PERHAPS_ROLLBACK.test(basename(path)) && versionOfPath(path) !== undefined && all.some(isForward);
}

const startOf = (path: string, reader: FileReader): Location => ({ file: reader.shown(path), line: 1, column: 1 });

interface Roles {
  versioned: MigrationSource[];
  /** The paths of Cypher files whose names have no version. */
  unversioned: string[];
  rollbacks: MigrationSource[];
  leftOut: History['leftOut'];
  warnings: Warning[];
}

function rolesOf(paths: string[], reader: FileReader, { whyIgnored }: Picking): Roles {
  const roles: Roles = { versioned: [], unversioned: [], rollbacks: [], leftOut: [], warnings: [] };
  for (const path of paths.filter((each) => !SIDECAR.test(each))) {
    const file = reader.shown(path);
    const version = versionOfPath(path);
    const isCode = CYPHER.test(path) || YAML.test(path) || FOREIGN.test(path);
    // graphmig's own YAML is compiled for a runner, so that has no say in it.
    const isUpToRunner = whyIgnored !== undefined && !YAML.test(path);
    const reason = isUpToRunner ? whyIgnored(path) : undefined;
    if (isUpToRunner && reason === undefined) roles.versioned.push({ path, version: version ?? '0' });
    else if (isCode && isRollback(path, paths)) roles.rollbacks.push({ path, version: version ?? '' });
    else if (reason !== undefined && (CYPHER.test(path) || (isCode && version))) {
      roles.leftOut.push({ file, reason });
      roles.warnings.push({
        kind: 'never-run',
        message: `this never runs: ${reason}`,
        location: startOf(path, reader),
      });
    } else if (isCode && version) roles.versioned.push({ path, version });
    else if (CYPHER.test(path)) roles.unversioned.push(path);
    else if (isCode) roles.leftOut.push({ file, reason: 'its name has no version' });
    else if (version) roles.leftOut.push({ file, reason: 'it is neither Cypher nor YAML' });
  }
  return roles;
}

/** Refuses, or warns of, a migration that has the version of the one before it. */
function checkDuplicate(migration: MigrationSource, previous: MigrationSource, reader: FileReader): void {
  const { path, version } = migration;
  if (compareVersions(previous.version, version) !== 0) return;
  const duplicate = `duplicate version ${version}: ${reader.shown(previous.path)} has it too`;
  const location = startOf(path, reader);
  // The runners that use these names refuse that. Others go by the whole name.
  if (/^[VR]\d|\.up\./i.test(basename(path))) throw new InputError(duplicate, location);
  const isDate = /^\d{4}\.?\d\d\.?\d\d/.test(version);
  if (isDate) return;
  const message = `${duplicate}, so they were checked in the order of their names`;
  migration.warnings = [{ kind: 'order', message, location }];
}

/** Files without a version come last, and take the version of the last that has one. */
function unversionedMigrations({ versioned, unversioned }: Roles, reader: FileReader): MigrationSource[] {
  const version = versioned.at(-1)?.version ?? '0';
  const isAlone = versioned.length + unversioned.length === 1;
  const message = 'this name has no version, so the file was checked after those that have one, in the order of names';
  return unversioned.map((path) => ({
    path,
    version,
    isUnversioned: true,
    warnings: isAlone ? [] : [{ kind: 'order', message, location: startOf(path, reader) }],
  }));
}

function ownerOf({ version }: MigrationSource, versioned: MigrationSource[]): MigrationSource | undefined {
  if (version === '') return undefined;
  return versioned.findLast((each) => !each.rollback && compareVersions(each.version, version) === 0);
}

export function byVersion(paths: string[], reader: FileReader, picking: Picking = {}): History {
  const roles = rolesOf(paths, reader, picking);
  const { versioned, rollbacks, leftOut, warnings } = roles;
  versioned.sort((a, b) => compareVersions(a.version, b.version));
  for (let index = 1; index < versioned.length; index++) {
    const previous = versioned[index - 1];
    const migration = versioned[index];
    const mayShare = [previous, migration].every(({ path }) => picking.mayShareVersion?.(path));
    if (!mayShare) checkDuplicate(migration, previous, reader);
  }
  for (const rollback of rollbacks) {
    const owner = ownerOf(rollback, versioned);
    if (owner) {
      owner.rollback = rollback;
    } else {
      leftOut.push({ file: reader.shown(rollback.path), reason: 'it is a rollback, of no migration with its version' });
    }
  }
  return { migrations: [...versioned, ...unversionedMigrations(roles, reader)], leftOut, warnings };
}
