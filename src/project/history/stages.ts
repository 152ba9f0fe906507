// Walks a project's migrations in order, and says what is in force around each.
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
import { compareVersions } from '../../language/model/version';
import { FirstWrites, type Name } from './first-writes';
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

/** If the version in `since` is missing from the middle of a history, the next migration must establish the rule. */
function isInForce({ since, until }: Invariant, after: string | undefined, before: string): boolean {
  return (
    (since === undefined || isReached(since, after, before)) &&
    (until === undefined || !isReached(until, after, before))
  );
}

const isReached = (version: string, after: string | undefined, before: string): boolean =>
  after === undefined ? compareVersions(version, before) < 0 : compareVersions(version, after) <= 0;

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
    const first = project.migrations.findIndex(
      ({ version }) => since !== undefined && compareVersions(since, version) <= 0,
    );
    return first >= index && left.has(project.migrations[first]);
  };
  return invariantsAfter(project, (each) => each === latest).filter((rule) => !isAwaited(rule));
}

function roundOf(stage: Stage): Stage | undefined {
  const { migration, timeline, schema } = stage;
  const last = migration.steps.at(-1);
  if (last?.kind !== 'cypher' || !last.onlyRepeats || timeline.schemaAfter !== schema || stage.startsEmpty) {
    return undefined;
  }
  const round = stage.with({ ...migration, steps: migration.steps.slice(0, -1), requires: [] });
  // Each round starts from what the last has left.
  return { ...round, given: round.given.filter((rule) => round.wanted.includes(rule)), isStrict: true };
}

export function stagesOf(project: Project, options: HistoryOptions = {}, from?: Start): Stage[] {
  let { schema } = from ?? project;
  // An empty database has no constraints that the history does not know of, and a given one must name its own.
  if (options.fromEmpty || from) schema = { ...schema, isPartial: false };
  const writes = new FirstWrites(project.schema, project.invariants);
  const overlap = new LabelOverlap();
  overlap.addRules(project.invariants);
  const mode = options.transaction ?? project.transaction;
  const latest = project.migrations.findIndex((each) => each === from?.latest);
  return project.migrations.flatMap((whole, index): Stage[] => {
    const migration = from ? from.left.get(whole) : whole;
    const firstWrites = writes.add(whole);
    if (!migration) return (overlap.addMigration(whole), []);
    const { version } = migration;
    const startsEmpty = options.fromEmpty === true && index === 0;
    const [usual, due] =
      from && index < latest
        ? [index, index + 1].map((at) => invariantsOutOfOrder(project, from, at))
        : [invariantsBefore(project, index), project.invariants.filter((rule) => isInForce(rule, version, version))];
    // Halfway through a migration, no rule need hold.
    const held = migration.steps.length < whole.steps.length ? [] : usual;
    const stageFor = (own: Migration, start: Schema, before: Rule[], after: Rule[]): Stage => {
      const build = (revised: Migration): Omit<Stage, 'overlap' | 'with'> => ({
        migration: revised,
        timeline: timelineOf(revised, start, mode),
        schema: start,
        startsEmpty: startsEmpty && own === migration,
        hasDlSteps: leafSteps(revised.steps).some(({ kind }) => kind === 'dl'),
        given: [...before, ...revised.requires],
        wanted: [...after, ...revised.ensures],
      });
      const built = build(own);
      overlap.addMigration(own);
      overlap.addConstraints([...start.constraints, ...built.timeline.schemaAfter.constraints]);
      const result: Stage = {
        ...built,
        overlap: overlap.snapshot(),
        // What is half done, or done again, has written its names before.
        firstWrites: own === whole && !(from && whole.isRepeatable) ? firstWrites : [],
        with: (revised) => ({ ...result, ...build(revised) }),
      };
      return result;
    };
    const stage = stageFor(migration, schema, startsEmpty ? [] : held, due);
    // graphmig itself cannot run such a migration, so for a deploy it stays unknown.
    stage.round = from ? undefined : roundOf(stage);
    const { operations, schemaAfter } = stage.timeline;
    const established = migration.mayBeSkipped && stage.wanted.find((rule) => !stage.given.includes(rule));
    if (established && migration.steps.length > 0) {
      operations.push({
        kind: 'unsupported',
        step: migration.steps[0],
        reason: `${established.name} on a database where the runner skips this migration`,
      });
    }
    schema = migration.mayBeSkipped ? eitherSchema(schema, schemaAfter) : schemaAfter;
    const own = [stage, ...(migration.rollback ? [stageFor(migration.rollback, schemaAfter, due, held)] : [])];
    return from || migration === (project.selected ?? migration) ? own : [];
  });
}
