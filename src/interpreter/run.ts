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
  /** Where all rows finish before any goes on: at every stage, nowhere, or only before the stage with this number. */
  waits: 'everywhere' | 'nowhere' | number;
  /** Generated UUIDs are numbered from here, so that those of several runs differ. */
  firstUuid?: number;
}

export const PLAIN_SCHEDULE: Schedule = { rowOrder: 0, waits: 'everywhere' };

export interface Failure {
  rule: string;
  message: string;
  span: Span;
  /** The position of the failing operation. */
  operation: number;
  read?: Abort['read'];
  /** A procedure hid it, so the migration went on. */
  isHidden?: boolean;
}

export interface Outcome {
  /** At the end, or when it failed. */
  world: World;
  /** Of those not hidden, the first is the one that Neo4j reports, and the others would have stopped the same operation. */
  failures: Failure[];
}

const UUID = /^[0-9a-f]{8}-7e57-4000-8000-[0-9a-f]{12}$/;

/** Prints all generated UUIDs alike, since they differ from run to run. */
const withoutUuids = (value: Value): string =>
  typeof value === 'string' && UUID.test(value) ? 'uuid' : printValue(value);

/** Ends an attempt. */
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
  /** The graph at the first failure. */
  failed?: World;
  span!: Span;
  operation = 0;
  constraints: Constraint[] = [];
  private attempts = 0;

  constructor(
    readonly world: World,
    private readonly schedule: Schedule,
    private readonly observe?: (world: World, span: Span) => void,
    private uuids = schedule.firstUuid ?? 0,
  ) {
    let seeded: Random | undefined;
    const random = (): Random => (seeded ??= new Random(schedule.rowOrder));
    const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');
    this.context = {
      graph: world.graph,
      keyIndex: new KeyIndex(world.graph),
      bindings: world.bindings,
      reorder: (items) =>
        schedule.rowOrder === 0 ? items : schedule.rowOrder === 1 ? items.toReversed() : random().shuffled(items),
      newUuid: () => `${hex(Math.imul(++this.uuids, 0x9e3779b1) >>> 0, 8)}-7e57-4000-8000-${hex(this.uuids, 12)}`,
      random: () => random().below(2 ** 30) / 2 ** 30,
      afterWrite: (entity) => this.afterWrite(entity),
      runSubquery: (query, row) => new QueryRunner(this.context).run(query, row, row),
      commit: () => this.commit(),
      attempt: (mode, work) => this.attempt(mode, work),
      streams: false,
    };
  }

  fail(rule: string, message: string | undefined, read?: Abort['read']): void {
    if (message !== undefined && this.attempts > 0) throw new Refusal(rule, message);
    if (message === undefined || this.failures.some((each) => each.rule === rule && !each.isHidden)) return;
    this.failed ??= this.world.graph.clone(this.world.bindings);
    this.failures.push({ rule, message, span: this.span, operation: this.operation, read });
  }

  private attempt({ undoesFailure, hiddenBy }: AttemptMode, work: () => void): boolean {
    if (this.failed) return false;
    const undo = undoesFailure ? this.world.graph.checkpoint() : undefined;
    this.attempts++;
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof Refusal) && !(error instanceof Abort)) throw error;
      if (!undo && error.rule === 'deleted-entity') throw new Unsupported(`${hiddenBy} on something deleted`);
      undo?.();
      this.context.keyIndex.clear();
      const message = `${error.message}, and ${hiddenBy} hides the error: ${undo ? 'the whole batch is left undone' : 'the change is left half done'}`;
      if (hiddenBy) {
        this.failures.push({ rule: error.rule, message, span: this.span, operation: this.operation, isHidden: true });
      }
      return false;
    } finally {
      this.attempts--;
    }
  }

  private afterWrite(entity: Entity): void {
    const { keyIndex } = this.context;
    keyIndex.note(entity);
    for (const each of this.constraints) {
      const collision = findCollision(each, entity, this.world.graph, keyIndex);
      // The write that collides is never made.
      if (collision && this.attempts > 0) entity.properties.delete(each.keys[0]);
      this.fail(each.name, collision);
    }
  }

  commit(): void {
    const { graph } = this.world;
    const isDangling =
      graph.hasLostNodes && [...graph.relationships].some(({ start, end }) => start.deleted || end.deleted);
    if (isDangling) this.fail('delete-connected', 'it deletes a node that still has a relationship');
    for (const each of this.constraints) this.fail(each.name, findCommitBreach(each, graph));
  }

  step(step: Step): void {
    if (this.failed) return;
    this.span = spanOf(step);
    if (step.kind === 'if') {
      const holds = step.conditions.every(({ body }) => ruleHolds(body, this.world));
      for (const inner of holds ? step.then : step.otherwise) this.step(inner);
    } else if (step.kind === 'dl') {
      new DlEvaluator(this.context).apply(step.action);
      this.observe?.(this.world, this.span);
    } else if (step.statement.kind === 'query') {
      const { statement } = step;
      if (countsWhileWriting(statement) && !this.streamsAlike(statement)) {
        throw new Unsupported('a write that counts relationships which the statement changes');
      }
      this.query(statement, this.schedule.waits !== 'everywhere' && this.mayStream(statement));
    }
  }

  /** Whether it gives the same result row by row as clause by clause. */
  private streamsAlike(query: Query, schedule: Schedule = { ...this.schedule, waits: 'nowhere' }): boolean {
    const [waiting, streaming] = [false, true].map((streams) => {
      const trial = new Session(this.world.graph.clone(this.world.bindings), schedule, undefined, this.uuids);
      trial.span = this.span;
      trial.query(query, streams);
      return trial.failures[0]?.rule ?? trial.world.graph.fingerprint(withoutUuids);
    });
    return waiting === streaming;
  }

  /** Neo4j lets rows overtake each other only where that cannot change what they read. */
  private mayStream(query: Query): boolean {
    if (!hasStepsToStream(query)) return false;
    const race = writeRace(query);
    if (race === 'certain' || this.streamsAlike(query, this.schedule)) return true;
    if (race === 'possible') throw new Unsupported('two clauses that write the same property or label');
    return false;
  }

  private query(query: Query, streams: boolean): void {
    const { source } = this.span;
    const hooks: QueryHooks = {
      waitsAt: (index) => !streams || index === this.schedule.waits,
      beforeClause: ({ at, end }) => (this.span = { source, at, end }),
      afterClause: () => this.observe?.(this.world, this.span),
    };
    this.context.streams = streams;
    try {
      new QueryRunner(this.context, hooks).run(query);
    } catch (error) {
      if (error instanceof Abort) this.fail(error.rule, error.message, error.read);
      else if (!this.failed) throw error;
    }
  }
}

/** The rows of a query, which may also write. */
export function runQuery(query: Query, world: World): Row[] {
  return new QueryRunner(new Session(world, PLAIN_SCHEDULE).context).run(query);
}

export function ruleMatches({ match }: RuleBody & { kind: 'pattern' }, world: World): Row[] {
  return matchRows(match, new Map(), new Session(world, PLAIN_SCHEDULE).context);
}

export const dlEvaluator = (world: World): DlEvaluator => new DlEvaluator(new Session(world, PLAIN_SCHEDULE).context);

const namesNeeded = byObject(({ match }: RuleBody & { kind: 'pattern' }) =>
  match.patterns
    .filter(({ exotic, relationships }) => !exotic && relationships.every(({ length }) => !length))
    .flatMap(elementsOf)
    .flatMap(({ labels }) => requiredLabels(labels)),
);

/** Most rules are about labels that a small graph does not have. */
function lacksNames(body: RuleBody & { kind: 'pattern' }, { graph }: World): boolean {
  const isPresent = (name: string): boolean => {
    for (const entities of [graph.nodes, graph.relationships]) {
      for (const { labels } of entities) if (labels.has(name)) return true;
    }
    return false;
  };
  return !namesNeeded(body).every(isPresent);
}

export function ruleHolds(body: RuleBody, world: World): boolean {
  if (body.kind === 'pattern' && body.disjoint) {
    const { disjoint } = body;
    return [...world.graph.nodes].every(({ labels }) => [...labels].filter((each) => disjoint.has(each)).length <= 1);
  }
  if (body.kind === 'pattern' && lacksNames(body, world)) return !body.mustMatch;
  return body.kind === 'dl'
    ? dlEvaluator(world).holds(body.formula)
    : ruleMatches(body, world).length > 0 === body.mustMatch;
}

/**
 * Leaves `before` as it is. Throws ValueError or Unsupported when the run says nothing either way.
 * `observe` sees the graph after each clause.
 */
export function runMigration(
  operations: Operation[],
  before: World,
  schedule: Schedule = PLAIN_SCHEDULE,
  observe?: (world: World, span: Span) => void,
): Outcome {
  const session = new Session(before.graph.clone(before.bindings), schedule, observe);
  for (const operation of operations) {
    session.span = spanOf(operation.step);
    session.constraints = 'constraints' in operation ? operation.constraints : [];
    if (operation.kind === 'write') session.step(operation.step);
    else if (operation.kind === 'commit') session.commit();
    else if (operation.kind === 'refuse') session.fail(operation.rule, operation.reason);
    else if (operation.kind === 'constrain') {
      session.fail(operation.constraint.name, findBreach(operation.constraint, session.world.graph));
    } else if (operation.kind === 'unsupported') throw new Unsupported(operation.reason);
    if (session.failed) break;
    session.operation++;
  }
  return { world: session.failed ?? session.world, failures: session.failures };
}
