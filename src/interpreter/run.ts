// Runs a migration on a concrete graph as Neo4j would. This reads the syntax tree and never the translation, so it
// is an independent check of every counterexample.
import { Unsupported } from '../base/errors';
import { Random } from '../base/random';
import { byObject } from '../base/remembering';
import type { Query } from '../language/cypher/ast';
import { elementsOf, requiredLabels } from '../language/cypher/walk';
import type { Constraint } from '../language/model/constraint';
import type { RuleBody, Step } from '../language/model/migration';
import { type Operation, type Span, spanOf } from '../language/model/operations';
import { printValue } from '../language/values/print';
import type { Value, ValueMap } from '../language/values/value';
import { Abort, type AttemptMode, type Context, type Row } from './cypher/context';
import { matchRows, type QueryHooks, QueryRunner } from './cypher/query';
import { countsWhileWriting, hasStepsToStream, writeRace } from './cypher/races';
import { DlEvaluator } from './dl';
import { findBreach, findCollision, findCommitBreach } from './store/constraints';
import type { Entity, Graph } from './store/graph';
import { KeyIndex } from './store/key-index';

/** A database, with values for the parameters and nodes for the DL names. */
export interface World {
  graph: Graph;
  bindings: ValueMap;
}

/** The choices that are Neo4j's to make. */
export interface Schedule {
  /** 0 takes rows in the order that their nodes were created, 1 in reverse, and others shuffle them. */
  rowOrder: number;
  /** Where all rows finish before any goes on: before every phase, nowhere, or before the phase with this number. */
  waits: 'everywhere' | 'nowhere' | number;
  /** Generated UUIDs are numbered from here, so that those of several runs differ. */
  firstUuid?: number;
}

export const PLAIN_SCHEDULE: Schedule = { rowOrder: 0, waits: 'everywhere' };

/** Neo4j refuses the migration. */
export interface Failure {
  rule: string;
  message: string;
  span: Span;
  /** The position of the failing operation. */
  operation: number;
  /** The property of something deleted that it failed to read. */
  read?: Abort['read'];
  /** A procedure hid it, so the migration went on. */
  isHidden?: boolean;
}

/** How a run ends. */
export interface Outcome {
  /** At the end, or when it failed. */
  world: World;
  /** Of those not hidden, Neo4j reports the first, and the others would have stopped the same operation. */
  failures: Failure[];
}

/** Sees the graph after each clause. */
export type Observer = (world: World, span: Span) => void;

const GENERATED_UUID = /^[0-9a-f]{8}-7e57-4000-8000-[0-9a-f]{12}$/;

const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');

/** Its first part is scrambled, so that the UUIDs do not sort in the order in which they were made. */
function numberedUuid(number: number): string {
  const scrambled = Math.imul(number, 0x9e3779b1) >>> 0;
  return `${hex(scrambled, 8)}-7e57-4000-8000-${hex(number, 12)}`;
}

/** Prints all generated UUIDs alike, since they differ from run to run. */
const withoutUuids = (value: Value): string =>
  typeof value === 'string' && GENERATED_UUID.test(value) ? 'uuid' : printValue(value);

/** A failure inside an attempt, which it ends. */
class Refusal extends Error {
  constructor(
    readonly rule: string,
    message: string,
  ) {
    super(message);
  }
}

class Session {
  readonly context: Context;
  readonly failures: Failure[] = [];
  /** The world at the first failure that is not hidden. */
  worldAtFailure?: World;
  /** The text that is being run. */
  span!: Span;
  /** The position of the operation that is being run. */
  operation = 0;
  /** Those that the operation meets. */
  constraints: Constraint[] = [];
  private openAttempts = 0;
  private seededRandom?: Random;

  constructor(
    readonly world: World,
    readonly schedule: Schedule = PLAIN_SCHEDULE,
    private lastUuid = schedule.firstUuid ?? 0,
  ) {
    this.context = {
      graph: world.graph,
      keyIndex: new KeyIndex(world.graph),
      bindings: world.bindings,
      reorder: (items) => this.reorder(items),
      newUuid: () => numberedUuid(++this.lastUuid),
      random: () => this.random.below(2 ** 30) / 2 ** 30,
      afterWrite: (entity) => this.afterWrite(entity),
      runSubquery: (query, row) => new QueryRunner(this.context).run(query, row, row),
      commit: () => this.commit(),
      attempt: (mode, work) => this.attempt(mode, work),
      streams: false,
    };
  }

  get hasFailed(): boolean {
    return this.worldAtFailure !== undefined;
  }

  /** A session on a copy of the world, with no constraints, in which to try what a statement would do. */
  fork(schedule: Schedule): Session {
    const fork = new Session(this.world.graph.clone(this.world.bindings), schedule, this.lastUuid);
    fork.span = this.span;
    return fork;
  }

  /** Records the first failure of each rule, and returns, so that the operation can show its other failures too. */
  fail(rule: string, message: string, read?: Abort['read']): void {
    if (this.openAttempts > 0) throw new Refusal(rule, message);
    if (this.failures.some((each) => each.rule === rule && !each.isHidden)) return;
    this.worldAtFailure ??= this.world.graph.clone(this.world.bindings);
    this.failures.push({ rule, message, span: this.span, operation: this.operation, read });
  }

  /** Makes the checks of a commit. */
  commit(): void {
    const { graph } = this.world;
    const isDangling =
      graph.hasLostNodes && [...graph.relationships].some(({ start, end }) => start.deleted || end.deleted);
    if (isDangling) this.fail('delete-connected', 'it deletes a node that still has a relationship');
    for (const constraint of this.constraints) {
      const breach = findCommitBreach(constraint, graph);
      if (breach !== undefined) this.fail(constraint.name, breach);
    }
  }

  private get random(): Random {
    this.seededRandom ??= new Random(this.schedule.rowOrder);
    return this.seededRandom;
  }

  private reorder<Item>(items: Item[]): Item[] {
    const { rowOrder } = this.schedule;
    if (rowOrder === 0) return items;
    if (rowOrder === 1) return items.toReversed();
    return this.random.shuffled(items);
  }

  private afterWrite(entity: Entity): void {
    const { keyIndex } = this.context;
    keyIndex.note(entity);
    for (const constraint of this.constraints) {
      const collision = findCollision(constraint, entity, this.world.graph, keyIndex);
      if (collision === undefined) continue;
      // The write that collides is never made.
      if (this.openAttempts > 0) entity.properties.delete(constraint.keys[0]);
      this.fail(constraint.name, collision);
    }
  }

  private attempt(mode: AttemptMode, work: () => void): boolean {
    if (this.hasFailed) return false;
    const undo = mode.undoesFailure ? this.world.graph.checkpoint() : undefined;
    this.openAttempts++;
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof Refusal) && !(error instanceof Abort)) throw error;
      if (!undo && error.rule === 'deleted-entity') throw new Unsupported(`${mode.hiddenBy} on something deleted`);
      undo?.();
      this.context.keyIndex.clear();
      if (mode.hiddenBy) this.recordHidden(error, mode);
      return false;
    } finally {
      this.openAttempts--;
    }
  }

  private recordHidden(error: Refusal | Abort, { undoesFailure, hiddenBy }: AttemptMode): void {
    const consequence = undoesFailure ? 'the whole batch is left undone' : 'the change is left half done';
    const message = `${error.message}, and ${hiddenBy} hides the error: ${consequence}`;
    this.failures.push({ rule: error.rule, message, span: this.span, operation: this.operation, isHidden: true });
  }
}

type PatternRule = RuleBody & { kind: 'pattern' };

export function ruleMatches({ match }: PatternRule, world: World): Row[] {
  return matchRows(match, new Map(), new Session(world).context);
}

export const dlEvaluator = (world: World): DlEvaluator => new DlEvaluator(new Session(world).context);

/** The labels and types that every match has. */
const namesNeeded = byObject(({ match }: PatternRule) =>
  match.patterns
    .filter(({ exotic, relationships }) => !exotic && relationships.every(({ length }) => !length))
    .flatMap(elementsOf)
    .flatMap(({ labels }) => requiredLabels(labels)),
);

function hasLabelOrType(graph: Graph, name: string): boolean {
  for (const { labels } of graph.nodes) if (labels.has(name)) return true;
  for (const { type } of graph.relationships) if (type === name) return true;
  return false;
}

function areDisjoint(disjoint: ReadonlySet<string>, graph: Graph): boolean {
  return [...graph.nodes].every(({ labels }) => [...labels].filter((each) => disjoint.has(each)).length <= 1);
}

function hasMatch(body: PatternRule, world: World): boolean {
  // Most rules are about labels that a small graph does not have.
  if (!namesNeeded(body).every((name) => hasLabelOrType(world.graph, name))) return false;
  return ruleMatches(body, world).length > 0;
}

export function ruleHolds(body: RuleBody, world: World): boolean {
  switch (body.kind) {
    case 'dl':
      return dlEvaluator(world).holds(body.formula);
    case 'pattern':
      if (body.disjoint) return areDisjoint(body.disjoint, world.graph);
      return hasMatch(body, world) === body.mustMatch;
  }
}

/** The rows of a query, which may also write. */
export function runQuery(query: Query, world: World): Row[] {
  return new QueryRunner(new Session(world).context).run(query);
}

/** Leaves `before` as it is. Throws ValueError or Unsupported when the run says nothing either way. */
export function runMigration(
  operations: Operation[],
  before: World,
  schedule: Schedule = PLAIN_SCHEDULE,
  observe?: Observer,
): Outcome {
  const session = new Session(before.graph.clone(before.bindings), schedule);
  for (const operation of operations) {
    runOperation(operation, session, observe);
    if (session.hasFailed) break;
    session.operation++;
  }
  return { world: session.worldAtFailure ?? session.world, failures: session.failures };
}

function runOperation(operation: Operation, session: Session, observe?: Observer): void {
  session.span = spanOf(operation.step);
  session.constraints = 'constraints' in operation ? operation.constraints : [];
  switch (operation.kind) {
    case 'write':
      return runStep(operation.step, session, observe);
    case 'commit':
      return session.commit();
    case 'constrain':
      return checkNewConstraint(operation.constraint, session);
    case 'refuse':
      return session.fail(operation.rule, operation.reason);
    case 'unsupported':
      throw new Unsupported(operation.reason);
  }
}

function checkNewConstraint(constraint: Constraint, session: Session): void {
  const breach = findBreach(constraint, session.world.graph);
  if (breach !== undefined) session.fail(constraint.name, breach);
}

function runStep(step: Step, session: Session, observe?: Observer): void {
  if (session.hasFailed) return;
  session.span = spanOf(step);
  switch (step.kind) {
    case 'if': {
      const holds = step.conditions.every(({ body }) => ruleHolds(body, session.world));
      for (const inner of holds ? step.then : step.otherwise) runStep(inner, session, observe);
      return;
    }
    case 'dl':
      new DlEvaluator(session.context).apply(step.action);
      observe?.(session.world, session.span);
      return;
    case 'cypher':
      if (step.statement.kind === 'query') runAsScheduled(step.statement, session, observe);
      return;
  }
}

function runAsScheduled(query: Query, session: Session, observe?: Observer): void {
  const { schedule } = session;
  if (countsWhileWriting(query) && !streamsAlike(query, session, { ...schedule, waits: 'nowhere' })) {
    throw new Unsupported('a write that counts relationships which the statement changes');
  }
  const streams = schedule.waits !== 'everywhere' && mayStream(query, session);
  runStatement(query, streams, session, observe);
}

/** Neo4j lets rows overtake each other only where that cannot change what they read. */
function mayStream(query: Query, session: Session): boolean {
  if (!hasStepsToStream(query)) return false;
  const race = writeRace(query);
  if (race === 'certain' || streamsAlike(query, session, session.schedule)) return true;
  if (race === 'possible') throw new Unsupported('two clauses that write the same property or label');
  return false;
}

/** Whether it gives the same result row by row as clause by clause. */
function streamsAlike(query: Query, session: Session, schedule: Schedule): boolean {
  const resultOf = (streams: boolean): string => {
    const fork = session.fork(schedule);
    runStatement(query, streams, fork);
    return fork.failures[0]?.rule ?? fork.world.graph.fingerprint(withoutUuids);
  };
  return resultOf(false) === resultOf(true);
}

function runStatement(query: Query, streams: boolean, session: Session, observe?: Observer): void {
  const { source } = session.span;
  const hooks: QueryHooks = {
    waitsAt: (index) => !streams || index === session.schedule.waits,
    beforeClause: ({ at, end }) => {
      session.span = { source, at, end };
    },
    afterClause: () => observe?.(session.world, session.span),
  };
  session.context.streams = streams;
  try {
    new QueryRunner(session.context, hooks).run(query);
  } catch (error) {
    if (error instanceof Abort) session.fail(error.rule, error.message, error.read);
    // Neo4j would have stopped at the failure, so what goes wrong after it does not count.
    else if (!session.hasFailed) throw error;
  }
}
