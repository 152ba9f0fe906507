// Walks a project's migrations in order, and says what is in force around each.
import { compareVersions } from '../../base/version';
import {
  type Invariant,
  leafSteps,
  type Migration,
  type Project,
  type Rule,
  type TransactionMode,
} from '../../language/model/migration';
import { type Timeline, timelineOf } from '../../language/model/operations';
import { eitherSchema, type Schema } from '../../language/model/schema';
import { FirstWrites, type Name } from './first-writes';
import { LabelOverlap } from './label-overlap';
import { spoiltPreconditions } from './spoilt-preconditions';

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
  hasDlSteps: boolean;
  /** No proof may assume anything about the data beyond `given`. */
  isStrict?: boolean;
  /** The rules that hold before it, and those that must hold after it. */
  given: Rule[];
  wanted: Rule[];
  overlap: ReturnType<LabelOverlap['snapshot']>;
  /** The labels and types that no earlier migration writes, and that the starting schema and the invariants do not name. */
  firstWrites?: Name[];
  /** One round of a migration that repeats. If that is safe and needs nothing, so is any number of them. */
  round?: Stage;
  /** The stage that another migration would have in this one's place. */
  with(migration: Migration): Stage;
}

/** Whether a version lies behind the point that comes after one migration, if there is one, and before another. */
function isReached(version: string, after: string | undefined, before: string): boolean {
  return after === undefined ? compareVersions(version, before) < 0 : compareVersions(version, after) <= 0;
}

/** If the version in `since` is missing from the middle of a history, the next migration must establish the rule. */
function isInForce({ since, until }: Invariant, after: string | undefined, before: string): boolean {
  const hasBegun = since === undefined || isReached(since, after, before);
  const hasEnded = until !== undefined && isReached(until, after, before);
  return hasBegun && !hasEnded;
}

/** The invariants that hold when the migration at this position is the next to run. */
export function invariantsBefore({ invariants, migrations }: Project, index: number): Invariant[] {
  const after = migrations[index - 1]?.version;
  const before = migrations[index]?.version ?? '0';
  return invariants.filter((rule) => isInForce(rule, after, before));
}

export const invariantsAfter = (project: Project, isApplied: (migration: Migration) => boolean): Invariant[] =>
  invariantsBefore(project, project.migrations.findLastIndex(isApplied) + 1);

/** A database that has had some of the migrations: its schema, and what is left of each of the others. */
export interface Start {
  schema: Schema;
  left: ReadonlyMap<Migration, Migration>;
  /** The last one that it has had. One that is left may come before it: a repeatable, or one that was merged late. */
  latest?: Migration;
}

/** The invariants at `latest`, without those that the migrations from this position on have yet to establish. */
function invariantsOutOfOrder(project: Project, { left, latest }: Start, index: number): Invariant[] {
  const isAwaited = ({ since }: Invariant): boolean => {
    if (since === undefined) return false;
    const establisher = project.migrations.findIndex(({ version }) => compareVersions(since, version) <= 0);
    return establisher >= index && left.has(project.migrations[establisher]);
  };
  return invariantsAfter(project, (each) => each === latest).filter((rule) => !isAwaited(rule));
}

/** The invariants that hold before a migration, and those that must hold after it. */
interface InvariantsAround {
  held: Rule[];
  due: Rule[];
}

function invariantsInOrder(project: Project, index: number): InvariantsAround {
  const { version } = project.migrations[index];
  return {
    held: invariantsBefore(project, index),
    due: project.invariants.filter((rule) => isInForce(rule, version, version)),
  };
}

function invariantsAround(project: Project, index: number, from: Start | undefined): InvariantsAround {
  const isOutOfOrder = from?.latest !== undefined && index < project.migrations.indexOf(from.latest);
  if (!isOutOfOrder) return invariantsInOrder(project, index);
  return { held: invariantsOutOfOrder(project, from, index), due: invariantsOutOfOrder(project, from, index + 1) };
}

/** What a stage takes from its place in the history, whichever migration stands there. */
interface Place extends InvariantsAround {
  schema: Schema;
  mode: TransactionMode | undefined;
  startsEmpty: boolean;
  firstWrites: Name[];
  /** The migrations that one run may apply before this one. */
  earlier: () => Migration[];
}

/** The parts of a stage that depend on its migration. */
function placed(migration: Migration, place: Place): Omit<Stage, 'overlap' | 'with'> {
  const timeline = timelineOf(migration, place.schema, place.mode);
  const spoilt = spoiltPreconditions(migration, place.earlier);
  timeline.warnings.push(...spoilt.values());
  return {
    migration,
    timeline,
    schema: place.schema,
    startsEmpty: place.startsEmpty,
    hasDlSteps: leafSteps(migration.steps).some(({ kind }) => kind === 'dl'),
    given: [...(place.startsEmpty ? [] : place.held), ...migration.requires.filter((rule) => !spoilt.has(rule))],
    wanted: [...place.due, ...migration.ensures],
  };
}

/** `overlap` learns from the migration, so stages must be made in order. */
function stageAt(migration: Migration, place: Place, overlap: LabelOverlap): Stage {
  const parts = placed(migration, place);
  overlap.addMigration(migration);
  overlap.addConstraints([...place.schema.constraints, ...parts.timeline.schemaAfter.constraints]);
  const stage: Stage = {
    ...parts,
    overlap: overlap.snapshot(),
    firstWrites: place.firstWrites,
    with: (revised) => ({ ...stage, ...placed(revised, place) }),
  };
  return stage;
}

/** A rollback starts from what its migration leaves, and must restore the rules that held before. */
function placeOfRollback({ held, due, mode }: Place, schemaAfter: Schema): Place {
  return { schema: schemaAfter, mode, startsEmpty: false, held: due, due: held, firstWrites: [], earlier: () => [] };
}

function roundOf(stage: Stage): Stage | undefined {
  const { migration, timeline, schema } = stage;
  const last = migration.steps.at(-1);
  const repeats = last?.kind === 'cypher' && last.onlyRepeats;
  if (!repeats || timeline.schemaAfter !== schema || stage.startsEmpty) return undefined;
  const round = stage.with({ ...migration, steps: migration.steps.slice(0, -1), requires: [] });
  // Each round starts from what the last has left.
  return { ...round, given: round.given.filter((rule) => round.wanted.includes(rule)), isStrict: true };
}

/** A migration that its runner may skip cannot be relied on to establish a rule. */
function doubtIfSkippable({ migration, timeline, given, wanted }: Stage): void {
  if (!migration.mayBeSkipped || migration.steps.length === 0) return;
  const established = wanted.find((rule) => !given.includes(rule));
  if (!established) return;
  timeline.operations.push({
    kind: 'unsupported',
    step: migration.steps[0],
    reason: `${established.name} on a database where the runner skips this migration`,
  });
}

function schemaLeftBy({ migration, schema, timeline }: Stage): Schema {
  return migration.mayBeSkipped ? eitherSchema(schema, timeline.schemaAfter) : timeline.schemaAfter;
}

function startingSchema(project: Project, { fromEmpty }: HistoryOptions, from: Start | undefined): Schema {
  const { schema } = from ?? project;
  // An empty database has no constraints that the history does not know of, and a given one must name its own.
  return fromEmpty || from ? { ...schema, isPartial: false } : schema;
}

/**
 * A stage for each migration and each rollback that was read, or only those of the selected migration. With `from`,
 * a stage for whatever that database has yet to run.
 */
export function stagesOf(project: Project, options: HistoryOptions = {}, from?: Start): Stage[] {
  const writes = new FirstWrites(project.schema, project.invariants);
  const overlap = new LabelOverlap();
  overlap.addRules(project.invariants);
  let schema = startingSchema(project, options, from);
  const stages: Stage[] = [];

  for (const [index, whole] of project.migrations.entries()) {
    const firstWrites = writes.add(whole);
    const migration = from ? from.left.get(whole) : whole;
    if (!migration) {
      overlap.addMigration(whole);
      continue;
    }

    const { held, due } = invariantsAround(project, index, from);
    const isHalfDone = migration.steps.length < whole.steps.length;
    const mayHaveRun = migration !== whole || (from !== undefined && whole.isRepeatable);
    const place: Place = {
      schema,
      mode: options.transaction ?? project.transaction,
      startsEmpty: options.fromEmpty === true && index === 0,
      // Halfway through a migration, no rule need hold.
      held: isHalfDone ? [] : held,
      due,
      // What is half done, or done again, has written its names before.
      firstWrites: mayHaveRun ? [] : firstWrites,
      earlier: () => project.migrations.slice(0, index).filter((each) => !from || from.left.has(each)),
    };

    const stage = stageAt(migration, place, overlap);
    // graphmig itself cannot run a migration that repeats, so for a deploy it stays unknown.
    stage.round = from ? undefined : roundOf(stage);
    doubtIfSkippable(stage);
    schema = schemaLeftBy(stage);
    const rollback =
      migration.rollback && stageAt(migration.rollback, placeOfRollback(place, stage.timeline.schemaAfter), overlap);

    const isAskedFor = from !== undefined || project.selected === undefined || migration === project.selected;
    if (!isAskedFor) continue;
    stages.push(stage);
    if (rollback) stages.push(rollback);
  }
  return stages;
}
