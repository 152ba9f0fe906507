// The state of one run: it makes the choices of its schedule, checks Neo4j's constraints, and collects the failures.
import { Unsupported } from '../base/errors';
import { Random } from '../base/random';
import type { Constraint } from '../language/model/constraint';
import type { Span } from '../language/model/operations';
import { printValue } from '../language/values/print';
import type { Value } from '../language/values/value';
import { type Abort, abortOf } from './cypher/abort';
import type { AttemptMode, RunContext } from './cypher/context';
import { QueryRunner } from './cypher/query';
import { findCollision, findCommitBreach } from './store/constraints';
import type { Entity } from './store/graph';
import { KeyIndex } from './store/key-index';
import { type Failure, PLAIN_SCHEDULE, type Schedule, type World } from './world';

const GENERATED_UUID = /^[0-9a-f]{8}-7e57-4000-8000-[0-9a-f]{12}$/;

const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');

/** Its first part is scrambled, so that the UUIDs do not sort in the order in which they were made. */
function numberedUuid(number: number): string {
  const scrambled = Math.imul(number, 0x9e3779b1) >>> 0;
  return `${hex(scrambled, 8)}-7e57-4000-8000-${hex(number, 12)}`;
}

/** Prints all generated UUIDs alike, since they differ from run to run. */
export const withoutUuids = (value: Value): string =>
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

export class Session {
  readonly context: RunContext;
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
  /** Each takes a millisecond. */
  private batches = 0;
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
      looksUpNodes: false,
      now: world.graph.now,
      batchTime: () => this.batchTime(),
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

  /** Batches may also follow each other within one tick of the clock, so in one order of rows it stands still. */
  private batchTime(): number {
    if (this.schedule.rowOrder !== 1) this.batches++;
    return this.world.graph.now + this.batches;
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
    } catch (thrown) {
      const error = thrown instanceof Refusal ? thrown : abortOf(thrown);
      if (!error) throw thrown;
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
