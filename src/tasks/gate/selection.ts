// Picks the migrations that a run checks. The others are still read, for the schema that they leave.
import { InputError } from '../../base/errors';
import { compareVersions } from '../../base/version';
import { leafSteps, type Project } from '../../language/model/migration';
import type { HistoryOptions, Stage } from '../../project/history/stages';

export interface Selection {
  /** Check only the migrations after this version. */
  since?: string;
  /** Check only the migrations that are new, edited, or affected by a change since this git reference. */
  gitBase?: string;
  /** Check one share of the migrations. `index` starts at 1. */
  shard?: { index: number; total: number };
}

type StageTest = (stage: Stage) => boolean;

function validate({ since, shard }: Selection): void {
  if (since !== undefined && !/^[Vv]?\d+([._-]\d+)*$/.test(since)) {
    throw new InputError(`--since takes the version of a migration, not ${since}`);
  }
  if (shard && !(shard.index >= 1 && shard.index <= shard.total)) {
    throw new InputError(`there is no shard ${shard.index} of ${shard.total}`);
  }
}

function mayRunAfter(version: string, { migration }: Stage): boolean {
  if (migration.isRepeatable || migration.isUnversioned) return true;
  return compareVersions(migration.version, version) > 0;
}

function unreadIn({ errors }: Project): StageTest {
  const places = new Set(errors.map(({ location }) => JSON.stringify(location)));
  return ({ migration }) =>
    places.size > 0 && leafSteps(migration.steps).some(({ source }) => places.has(JSON.stringify(source.locate(0))));
}

export async function selectStages(
  all: Stage[],
  project: Project,
  options: Selection & HistoryOptions,
): Promise<Stage[]> {
  validate(options);
  const { since, gitBase, shard } = options;
  const tests: StageTest[] = [];
  if (since !== undefined) tests.push((stage) => mayRunAfter(since, stage));
  if (gitBase !== undefined) {
    const { changedSince } = await import('./git-base');
    tests.push(await changedSince(gitBase, project, options));
  }
  // What cannot be read may have changed the schema, so it is never passed over in silence.
  const isUnread = unreadIn(project);
  const selected = all.filter((stage) => tests.every((test) => test(stage)) || isUnread(stage));
  return shard ? selected.filter((_, index) => index % shard.total === shard.index - 1) : selected;
}
