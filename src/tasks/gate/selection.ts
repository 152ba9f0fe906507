// Picks the migrations that a run checks. The others are still read, for the schema that they leave.
import { InputError } from '../../base/errors';
import { leafSteps, type Project } from '../../language/model/migration';
import { compareVersions } from '../../language/model/version';
import type { HistoryOptions, Stage } from '../../project/history/stages';

export interface Selection {
  /** Check only the migrations after this version. */
  since?: string;
  /** Check only the migrations that are new, edited, or affected by a change since this git reference. */
  gitBase?: string;
  /** Check one share of the migrations. `index` starts at 1. */
  shard?: { index: number; total: number };
}

export async function selectStages(
  all: Stage[],
  project: Project,
  options: Selection & HistoryOptions,
): Promise<Stage[]> {
  const { since, gitBase, shard } = options;
  if (since !== undefined && !/^[Vv]?\d+([._-]\d+)*$/.test(since)) {
    throw new InputError(`--since takes the version of a migration, not ${since}`);
  }
  if (shard && !(shard.index >= 1 && shard.index <= shard.total)) {
    throw new InputError(`there is no shard ${shard.index} of ${shard.total}`);
  }
  const tests: ((stage: Stage) => boolean)[] = [];
  if (since !== undefined) {
    tests.push(
      ({ migration }) =>
        migration.isRepeatable === true ||
        migration.isUnversioned === true ||
        compareVersions(migration.version, since) > 0,
    );
  }
  if (gitBase !== undefined) tests.push(await (await import('./git-base')).changedSince(gitBase, project, options));
  // What cannot be read may have changed the schema, so it is never passed over in silence.
  const errors = new Set(project.errors.map(({ location }) => JSON.stringify(location)));
  const isUnread = ({ migration }: Stage): boolean =>
    errors.size > 0 && leafSteps(migration.steps).some(({ source }) => errors.has(JSON.stringify(source.locate(0))));
  return all
    .filter((stage) => tests.every((test) => test(stage)) || isUnread(stage))
    .filter((_, index) => !shard || index % shard.total === shard.index - 1);
}
