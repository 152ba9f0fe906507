// Finds the migrations in a folder, and puts them in order.
import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../errors';
import type { Project } from '../model/migration';
import { compareVersions } from '../model/version';
import type { FileReader } from './files';

export interface MigrationFile {
  path: string;
  version: string;
  /** 'unreadable' is a migration in another runner's own format. */
  format: 'cypher' | 'yaml' | 'unreadable';
  sidecar?: string;
}

const CYPHER = /\.(cypher|cql|cyp)$/i;
const YAML = /\.ya?ml$/i;
const SIDECAR = /\.graphmig\.ya?ml$/i;
const FOREIGN = /\.(xml|json|java|kt|groovy|class|[cm]?[jt]s|py|rb|go|sql|sh)$/i;
const ROLLBACK = /(^|[._-])(down|rollback)\.\w+$|^U\d[\d._]*__/i;

/** `V1_2__x` and `V1.2__x` are 1.2, `0001_x` is 0001, and `2026-07-03_x` is 2026.07.03. */
export function versionOf(name: string): string | undefined {
  const found = /^[VR]?(\d+(?:[._-]\d+)*)(?![^._\s-])/i.exec(name) ?? /^[VR]?(\d+)/i.exec(name);
  return found?.[1].replace(/[_-]/g, '.');
}

const DEEPEST_FOLDER = 8;

function filesIn(folder: string, reader: FileReader, depth = 0): string[] {
  const names = reader
    .attempt(folder, () => readdirSync(folder))
    .filter((name) => !name.startsWith('.') && name !== 'node_modules');
  if (depth > DEEPEST_FOLDER)
    throw new InputError(`${reader.shown(folder)} is more than ${DEEPEST_FOLDER} folders deep`);
  return names.sort().flatMap((name) => {
    const path = join(folder, name);
    return reader.attempt(path, () => statSync(path)).isDirectory() ? filesIn(path, reader, depth + 1) : [path];
  });
}

export const holdsMigrations = (folder: string): boolean =>
  readdirSync(folder).some((name) => versionOf(name) !== undefined && (CYPHER.test(name) || YAML.test(name)));

/** `reserved` are the project's other files, which may share the folder. */
export function discoverMigrations(
  folder: string,
  reserved: string[],
  reader: FileReader,
): Pick<Project, 'leftOut'> & { files: MigrationFile[] } {
  const paths = filesIn(folder, reader).filter((path) => !reserved.includes(path));
  const [files, leftOut]: [MigrationFile[], Project['leftOut']] = [[], []];
  const fail = (path: string, reason: string): never => {
    throw new InputError(reason, { file: reader.shown(path), line: 1, column: 1 });
  };
  for (const path of paths.filter((each) => !SIDECAR.test(each))) {
    const [name, file] = [basename(path), reader.shown(path)];
    const version = versionOf(name);
    const format = CYPHER.test(name)
      ? 'cypher'
      : YAML.test(name)
        ? 'yaml'
        : FOREIGN.test(name)
          ? 'unreadable'
          : undefined;
    if (format && ROLLBACK.test(name)) leftOut.push({ file, reason: 'it is a rollback' });
    else if (format && version) files.push({ path, version, format });
    else if (format === 'cypher')
      fail(
        path,
        'this file has no version, so its place in the order is unknown. Start its name with one, as in V1__x.cypher',
      );
    else if (format || version)
      leftOut.push({ file, reason: format ? 'its name has no version' : 'it is neither Cypher nor YAML' });
  }
  for (const sidecar of paths.filter((each) => SIDECAR.test(each))) {
    const owner = files.find(
      ({ path, format }) => format === 'cypher' && path.replace(CYPHER, '') === sidecar.replace(SIDECAR, ''),
    );
    if (!owner || owner.sidecar)
      fail(sidecar, owner ? 'this migration has two sidecars' : 'no Cypher migration has the name of this sidecar');
    else owner.sidecar = sidecar;
  }
  files.sort((a, b) => compareVersions(a.version, b.version));
  files.forEach(({ path, version }, index) => {
    const previous = files[index - 1] as MigrationFile | undefined;
    if (previous && compareVersions(previous.version, version) === 0) {
      fail(path, `duplicate version ${version}: ${reader.shown(previous.path)} has it too`);
    }
  });
  return { files, leftOut };
}
