// The constraints and invariants in force after some of the migrations.
import { InputError } from '../../base/errors';
import { compareVersions } from '../../base/version';
import type { Constraint } from '../../language/model/constraint';
import type { Migration, Project, Rule } from '../../language/model/migration';
import type { Schema } from '../../language/model/schema';
import { type HistoryOptions, invariantsAfter, stagesOf } from './stages';

export interface VersionRange {
  /** Take the migrations up to this version as applied, whatever the history says. */
  since?: string;
  /** Leave out the migrations after this version. */
  to?: string;
}

/** Throws InputError unless each end of the range is the version of a migration. */
export function checkVersions({ since, to }: VersionRange, { migrations }: Project): void {
  for (const version of [since, to]) {
    if (version === undefined) continue;
    const isKnown = /\d/.test(version) && migrations.some((each) => compareVersions(each.version, version) === 0);
    if (!isKnown) throw new InputError(`no migration has the version ${version}`);
  }
}

export const isUpTo = (limit: string | undefined, { version }: Migration): boolean =>
  limit !== undefined && compareVersions(version, limit) <= 0;

/** The schema that the files leave after the migrations that are not pending. */
export function expectedSchema(
  project: Project,
  options: HistoryOptions,
  isApplied: (migration: Migration) => boolean,
): Schema {
  const applied = {
    ...project,
    selected: undefined,
    migrations: project.migrations.filter(isApplied).map((each) => ({ ...each, rollback: undefined })),
  };
  return stagesOf(applied, options).at(-1)?.timeline.schemaAfter ?? project.schema;
}

export interface InForce {
  constraints: Constraint[];
  invariants: Rule[];
}

export function inForce(project: Project, options: VersionRange): InForce {
  checkVersions(options, project);
  const isApplied = (migration: Migration): boolean => options.since === undefined || isUpTo(options.since, migration);
  return {
    constraints: expectedSchema(project, {}, isApplied).constraints,
    invariants: invariantsAfter(project, isApplied),
  };
}
