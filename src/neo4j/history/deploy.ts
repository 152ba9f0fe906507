// Runs one migration, and keeps the history true at every moment at which the process could die.
import { InputError } from '../../base/errors';
import { writesData } from '../../language/cypher/walk';
import { leafSteps, type Migration, type Step } from '../../language/model/migration';
import type { Stage } from '../../project/history/stages';
import { commitsItself, Executor } from '../database/execute';
import type { Connection, Query, Row } from '../driver/connection';
import { abortsFor, DatabaseError } from '../driver/errors';
import type { Lock } from './lock';
import { checksumsOf, deleteRecords, type HistoryRecord, keyOf, mayTouchHistory, writeRecords } from './records';

const changesData = (step: Step): boolean =>
  leafSteps([step]).some((leaf) => leaf.kind === 'dl' || writesData(leaf.statement));

export class Deployment {
  private readonly records: Map<string, HistoryRecord>;

  constructor(
    private readonly connection: Connection,
    private readonly lock: Lock,
    records: HistoryRecord[],
  ) {
    this.records = new Map(records.map((record) => [record.key, record]));
  }

  private recordFor(migration: Migration, sums: string[], done: number, isInterrupted = false): HistoryRecord {
    const isComplete = done === migration.steps.length;
    return {
      key: keyOf(migration),
      version: migration.version,
      done,
      checksum: sums[done],
      isComplete,
      isInterrupted,
      appliedAt: new Date().toISOString(),
    };
  }

  /** Commits `work` and the record together. With `hidesHistory`, the work does not see the history's nodes. */
  private async commit(
    record: HistoryRecord,
    hidesHistory = false,
    work?: (query: Query) => Promise<void>,
  ): Promise<void> {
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

  /** Schema commands and batches cannot share a transaction with the record, so it says beforehand that they have begun. */
  private async runApart(
    steps: Step[],
    run: (query: Query) => Promise<void>,
    before: HistoryRecord,
    after: HistoryRecord,
  ): Promise<void> {
    const wasInterrupted =
      this.records.get(before.key)?.isInterrupted === true && this.records.get(before.key)?.done === before.done;
    const hasBatches = steps.some(commitsItself);
    const begun = { ...before, isComplete: false, isInterrupted: true };
    const risksHistory = hasBatches && mayTouchHistory(steps);
    await this.commit(begun);
    const transaction = hasBatches || steps.length === 1 ? undefined : await this.connection.begin();
    try {
      await run(transaction?.query ?? this.connection.autoCommit);
      await transaction?.commit();
    } catch (error) {
      // The batches that committed may have changed the history. If this fails too, the first error says more.
      if (risksHistory) await this.connection.despiteInterrupt(() => this.commit(begun, true)).catch(() => undefined);
      if (hasBatches || !(error instanceof DatabaseError) || !error.isRefusal) throw error;
      // A command that was cut off may have committed after all.
      if (!wasInterrupted || abortsFor(error, [])[0] !== 'schema-conflict') {
        await this.commit({ ...before, isComplete: false });
        throw error;
      }
    } finally {
      await transaction?.close();
    }
    await this.connection.despiteInterrupt(() => this.commit(after, risksHistory));
  }

  /** `stage` holds the steps of `whole` that are left. */
  async run({ migration, timeline }: Stage, whole: Migration, values: Row): Promise<void> {
    const executor = new Executor(migration, values);
    const sums = checksumsOf(whole);
    let done = whole.steps.length - migration.steps.length;
    if (timeline.transactions.length === 0) await this.adopt(whole);
    for (const steps of timeline.transactions) {
      let current = steps[0];
      const run = async (query: Query): Promise<void> => {
        for (current of steps) await executor.run(current, query);
      };
      const before = this.recordFor(whole, sums, done);
      const after = this.recordFor(whole, sums, (done += steps.length));
      try {
        if (steps.some(changesData) && !steps.some(commitsItself)) {
          await this.commit(after, mayTouchHistory(steps), run);
        } else await this.runApart(steps, run, before, after);
      } catch (error) {
        if (!(error instanceof DatabaseError)) throw error;
        throw Object.assign(
          new InputError(`${error.reason}. \`graphmig status\` shows what has been applied`, current.source.locate(0)),
          { cause: error },
        );
      }
    }
  }
}
