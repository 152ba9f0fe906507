// Runs one migration, and keeps the history true at every moment at which the process could die.
import { InputError } from '../../base/errors';
import { writesData } from '../../language/cypher/walk';
import { leafSteps, type Migration, type Step } from '../../language/model/migration';
import type { Stage } from '../../project/history/stages';
import { commitsItself, Executor } from '../database/execute';
import type { Connection, Query, Row } from '../driver/connection';
import { DatabaseError, isAbort, isRefusal } from '../driver/errors';
import type { Lock } from './lock';
import { checksumsOf, deleteRecords, historyKeyOf, type HistoryRecord, mayTouchHistory, writeRecords } from './records';

const changesData = (step: Step): boolean =>
  leafSteps([step]).some((leaf) => leaf.kind === 'dl' || writesData(leaf.statement));

type Work = (query: Query) => Promise<void>;

export class Deployment {
  private readonly records: Map<string, HistoryRecord>;

  constructor(
    private readonly connection: Connection,
    private readonly lock: Lock,
    records: HistoryRecord[],
  ) {
    this.records = new Map(records.map((record) => [record.key, record]));
  }

  private recordFor(migration: Migration, sums: string[], done: number): HistoryRecord {
    return {
      key: historyKeyOf(migration),
      version: migration.version,
      done,
      checksum: sums[done],
      isComplete: done === migration.steps.length,
      isInterrupted: false,
      appliedAt: new Date().toISOString(),
    };
  }

  /** Commits `work` and the record together. With `hidesHistory`, the work does not see the history's nodes. */
  private async commit(record: HistoryRecord, hidesHistory = false, work?: Work): Promise<void> {
    const transaction = await this.connection.begin();
    try {
      if (hidesHistory) await deleteRecords(transaction.query);
      await work?.(transaction.query);
      await writeRecords(transaction.query, [...(hidesHistory ? this.records.values() : []), record]);
      await this.lock.confirm();
      await transaction.commit();
      this.records.set(record.key, record);
    } finally {
      await transaction.close();
    }
  }

  /** Records a migration that was applied some other way. */
  adopt(migration: Migration): Promise<void> {
    return this.commit(this.recordFor(migration, checksumsOf(migration), migration.steps.length));
  }

  /** Whether an earlier run began the steps after this record, and never said how they ended. */
  private wasCutOffAfter({ key, done }: HistoryRecord): boolean {
    const stored = this.records.get(key);
    return stored?.isInterrupted === true && stored.done === done;
  }

  /** Schema commands and batches cannot share a transaction with the record, so it says beforehand that they have begun. */
  private async runApart(steps: Step[], work: Work, before: HistoryRecord, after: HistoryRecord): Promise<void> {
    const { connection } = this;
    const wasCutOff = this.wasCutOffAfter(before);
    const hasBatches = steps.some(commitsItself);
    const risksHistory = hasBatches && mayTouchHistory(steps);
    const begun = { ...before, isComplete: false, isInterrupted: true };
    await this.commit(begun);
    const transaction = hasBatches || steps.length === 1 ? undefined : await connection.begin();
    try {
      await work(transaction?.query ?? connection.autoCommit);
      await transaction?.commit();
    } catch (error) {
      // The batches that committed may have changed the history. If this fails too, the first error says more.
      if (risksHistory) await connection.despiteInterrupt(() => this.commit(begun, true)).catch(() => undefined);
      const isUndone = !hasBatches && isRefusal(error);
      if (!isUndone) throw error;
      // A command that was cut off may have committed after all. `remainderOf` has left it out if the model of the
      // schema shows that. Where it does not, as for an index that it knows only by name, Neo4j's refusal tells.
      const hadCommitted = wasCutOff && isAbort(error, 'schema-conflict');
      if (!hadCommitted) {
        await this.commit({ ...before, isComplete: false });
        throw error;
      }
    } finally {
      await transaction?.close();
    }
    await connection.despiteInterrupt(() => this.commit(after, risksHistory));
  }

  /** Runs steps that share a transaction, and moves the history from `before` to `after`. */
  private async runTransaction(
    steps: Step[],
    executor: Executor,
    before: HistoryRecord,
    after: HistoryRecord,
  ): Promise<void> {
    let current = steps[0];
    const work: Work = async (query) => {
      for (const step of steps) {
        current = step;
        await executor.run(step, query);
      }
    };
    try {
      const canCommitWithRecord = steps.some(changesData) && !steps.some(commitsItself);
      if (canCommitWithRecord) await this.commit(after, mayTouchHistory(steps), work);
      else await this.runApart(steps, work, before, after);
    } catch (error) {
      if (!(error instanceof DatabaseError)) throw error;
      const reason = `${error.reason}. \`graphmig status\` shows what has been applied`;
      const placed = new InputError(reason, current.source.locate(0));
      placed.cause = error;
      throw placed;
    }
  }

  /** `stage` holds the steps of `whole` that are left. An error of Neo4j's is the `cause` of the one that is thrown. */
  async run({ migration, timeline }: Stage, whole: Migration, values: Row): Promise<void> {
    const executor = new Executor(migration, values);
    const sums = checksumsOf(whole);
    let done = whole.steps.length - migration.steps.length;
    if (timeline.transactions.length === 0) await this.adopt(whole);
    for (const steps of timeline.transactions) {
      const before = this.recordFor(whole, sums, done);
      done += steps.length;
      await this.runTransaction(steps, executor, before, this.recordFor(whole, sums, done));
    }
  }
}
