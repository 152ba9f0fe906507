// golang-migrate: numbered files that end in .up.cypher, with their rollbacks in .down.cypher.
import { basename, dirname } from 'node:path';
import type { Files, History, MigrationSource, NearbyFile, Runner, RunnerFault } from '../src';
import { asSplittingWarnings, batchingFaults, encodingFaults, piecesOf, shellFaults, splittingFaults } from './sending';
import { fileThatSays, onlyGuessed, settingsIn, takenFrom } from './set-up';
import { refuseSameVersion, withSameVersion } from './versions';

const NAME = 'golang-migrate';
const SPLITTING = `${NAME} with x-multi-statement`;
const UP = /^\d+_.*\.up\.(cypher|cql)$/;
const BUILD_FILE = /^(go\.mod|Makefile|justfile|Dockerfile|(Taskfile|(docker-)?compose[\w.-]*)\.ya?ml)$/;

const isUp = (path: string): boolean => UP.test(basename(path));

function whyIgnored(path: string, { folder }: Files): string | undefined {
  if (dirname(path) !== folder) return `${NAME} does not look into folders`;
  return /^\d+_.*\.up\./.test(basename(path)) ? undefined : `${NAME} takes only names like 1_text.up.cypher`;
}

/** With x-multi-statement it cuts at every semicolon, in one transaction. Otherwise a file is one auto-commit query. */
function faultOf(path: string, isSplit: boolean, files: Files): RunnerFault | undefined {
  const file = files.read(path);
  const pieces = piecesOf(file, isSplit ? ';' : undefined);
  return [
    ...encodingFaults(path, files, NAME),
    ...shellFaults(file, pieces, NAME),
    ...splittingFaults(file, pieces, isSplit ? SPLITTING : `${NAME} without x-multi-statement`),
    ...(isSplit ? batchingFaults(file, pieces, SPLITTING) : []),
  ].at(0);
}

const hasSeveralStatements = (path: string, files: Files): boolean => /;\s*\S/.test(piecesOf(files.read(path))[0].code);

/** The option is part of the database's address, which is seldom in the repository. */
function splittingOf(paths: string[], buildFiles: NearbyFile[], files: Files): { isSplit: boolean; notes: string[] } {
  if (files.multiStatement !== undefined) return { isSplit: files.multiStatement, notes: [] };
  const setting = fileThatSays(/x-multi-statement=true/, buildFiles);
  if (setting) return { isSplit: true, notes: [`x-multi-statement is taken to be on, from ${setting}.`] };
  const several = paths.filter((path) => hasSeveralStatements(path, files));
  const witness = several.find((path) => !faultOf(path, true, files));
  if (!witness) return { isSplit: false, notes: [] };
  const note = `x-multi-statement is taken to be on, since ${files.shown(witness)} fails without it. \`multiStatement\` in graphmig.yaml says what you run.`;
  return { isSplit: true, notes: [note] };
}

/** Only the first number of a name is its version. */
const numbered = (each: MigrationSource): MigrationSource => ({
  ...each,
  version: `${BigInt(each.version.split('.')[0])}`,
});

function readAsRun(setUp: string | undefined, buildFiles: NearbyFile[], files: Files): History {
  const history = files.byVersion(files.list(), { whyIgnored: (path) => whyIgnored(path, files) });
  const own = history.migrations.filter(({ path }) => isUp(path));
  for (const [first, second] of withSameVersion(own.map(numbered))) refuseSameVersion(first, second, files);
  const paths = own.map(({ path }) => path);
  const { isSplit, notes } = splittingOf(paths, buildFiles, files);
  for (const each of own.flatMap((migration) => [migration, migration.rollback ?? []].flat())) {
    // A file that fails either way is told why it fails in the way that could have worked.
    const mustBeSplit = files.multiStatement === undefined && hasSeveralStatements(each.path, files);
    each.fault = faultOf(each.path, isSplit, files);
    if (each.fault && mustBeSplit) each.fault = faultOf(each.path, true, files) ?? each.fault;
  }
  return { ...history, transaction: 'per-migration', assumptions: [...takenFrom(setUp, NAME, files), ...notes] };
}

function readAsGuessed(files: Files): History {
  const history = files.byVersion(files.list());
  const own = history.migrations.filter(({ path }) => isUp(path));
  for (const migration of own.filter(({ path }) => hasSeveralStatements(path, files))) {
    const file = files.read(migration.path);
    const warnings = asSplittingWarnings(splittingFaults(file, piecesOf(file, ';'), SPLITTING));
    migration.warnings = [...(migration.warnings ?? []), ...warnings];
  }
  const wouldDiffer =
    history.migrations.some(({ path }) => whyIgnored(path, files)) ||
    own.some(({ path }) => faultOf(path, false, files));
  return { ...history, assumptions: wouldDiffer ? [onlyGuessed(NAME)] : [] };
}

export const golangMigrate: Runner = {
  name: NAME,
  recognises: (files) => files.list().some(isUp),
  read(files) {
    const buildFiles = settingsIn(files.nearby(BUILD_FILE));
    const setUp = fileThatSays(/golang-migrate|\bmigrate\/migrate\b|x-multi-statement/, buildFiles);
    return files.isRunnerNamed || setUp ? readAsRun(setUp, buildFiles, files) : readAsGuessed(files);
  },
};
