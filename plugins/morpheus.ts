// Morpheus: the versioned Cypher files of one folder, each in one transaction.
import { basename, dirname } from 'node:path';
import type { Files, MigrationSource, Runner, RunnerFault } from '../src';
import { batchingFaults, encodingFaults, piecesOf, shellFaults, splittingFaults } from './sending';
import { fileThatSays, takenFrom } from './set-up';

const NAME = 'Morpheus';
const MIGRATION = /^V\d+((_\d+)*|(\.\d+)*)__.+\.cypher$/;

const setUpIn = (files: Files): string | undefined =>
  files.nearby(/^morpheus\.json$/).at(0)?.file ?? fileThatSays(/"morpheus4j"\s*:/, files.nearby(/^package\.json$/));

function whyIgnored(path: string, { folder }: Files): string | undefined {
  if (dirname(path) !== folder) return `${NAME} does not look into folders`;
  return MIGRATION.test(basename(path)) ? undefined : `${NAME} takes only names like V1_2__text.cypher`;
}

function faultOf(path: string, files: Files): RunnerFault | undefined {
  const file = files.read(path);
  const pieces = piecesOf(file, ';\n');
  if (files.transaction === 'per-statement' && pieces.length > 0) {
    const reason = `with a transaction per statement, ${NAME} 4.5 sends nothing, and records the migration as applied`;
    return { reason, at: file.locate(0) };
  }
  return [
    // It trims a byte order mark as white space.
    ...(files.encodingOf(path) === 'UTF-16' ? encodingFaults(path, files, NAME) : []),
    ...shellFaults(file, pieces, NAME),
    ...splittingFaults(file, pieces, NAME),
    ...batchingFaults(file, pieces, NAME),
  ].at(0);
}

/** It sorts whole names, so that V1_2 comes before V1.1. */
const byName = (a: MigrationSource, b: MigrationSource): number =>
  basename(a.path).localeCompare(basename(b.path), 'en', { numeric: true });

export const morpheus: Runner = {
  name: 'morpheus',
  recognises: (files) => files.list().some((path) => MIGRATION.test(basename(path))) && setUpIn(files) !== undefined,
  read(files) {
    const history = files.byVersion(files.list(), { whyIgnored: (path) => whyIgnored(path, files) });
    const migrations = history.migrations
      .toSorted(byName)
      .map((each) => (each.path.endsWith('.cypher') ? { ...each, fault: faultOf(each.path, files) } : each));
    return {
      ...history,
      migrations,
      transaction: 'per-migration',
      assumptions: takenFrom(setUpIn(files), NAME, files),
    };
  },
};
