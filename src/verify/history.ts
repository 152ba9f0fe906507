// Walks a project's migrations in order, and says what is in force around each.
import type { Invariant, Migration, Project, Rule, TransactionMode } from '../model/migration';
import { type Timeline, timelineOf } from '../model/operations';
import type { Schema } from '../model/schema';
import { compareVersions } from '../model/version';
import { LabelOverlap } from './label-overlap';

export interface HistoryOptions {
  /** How the runner applies a Cypher file. Unset, each statement is its own transaction. */
  transaction?: TransactionMode;
  /** Start the first migration from an empty database. */
  fromEmpty?: boolean;
}

/** One migration in its place in the history. */
export interface Stage {
  migration: Migration;
  timeline: Timeline;
  schema: Schema;
  startsEmpty: boolean;
  /** The rules that hold before it, and those that must hold after it. */
  given: Rule[];
  wanted: Rule[];
  overlap: LabelOverlap;
}

/** If the version in `since` is missing from the middle of a history, the next migration must establish the rule. */
function isInForce({ since, until }: Invariant, after: string | undefined, before: string): boolean {
  const reached = (version: string): boolean =>
    after === undefined ? compareVersions(version, before) < 0 : compareVersions(version, after) <= 0;
  return (since === undefined || reached(since)) && (until === undefined || !reached(until));
}

export function stagesOf(project: Project, options: HistoryOptions = {}): Stage[] {
  let { schema } = project;
  let overlap = new LabelOverlap();
  overlap.addRules(project.invariants);
  const stages = project.migrations.map((migration, index): Stage => {
    const { version } = migration;
    const startsEmpty = options.fromEmpty === true && index === 0;
    const held = project.invariants.filter((rule) => isInForce(rule, project.migrations[index - 1]?.version, version));
    const timeline = timelineOf(migration, schema, options.transaction ?? project.transaction);
    const given = [...(startsEmpty ? [] : held), ...migration.requires];
    const wanted = [...project.invariants.filter((rule) => isInForce(rule, version, version)), ...migration.ensures];
    overlap = overlap.copy();
    overlap.addMigration(migration);
    const stage = { migration, timeline, schema, startsEmpty, given, wanted, overlap };
    schema = timeline.schemaAfter;
    return stage;
  });
  return stages.filter(({ migration }) => migration === (project.selected ?? migration));
}
