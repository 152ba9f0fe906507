// Keeps two deploys apart. The lock is a node that is created under a uniqueness constraint and never committed, so
// no migration can see it, and Neo4j frees it by itself when its holder dies.
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import type { Connection, OpenTransaction, Row } from '../driver/connection';
import { DatabaseError } from '../driver/errors';

const TAKE = "CREATE (:__GraphmigLock {name: 'apply'})";

export interface Lock {
  /** Throws if the lock has been lost. */
  confirm(): Promise<void>;
  release(): Promise<void>;
}

/** The transactions that hold the lock or wait for it, the oldest first. */
async function holders(connection: Connection): Promise<Row[]> {
  const [{ name }] = await connection.read('CALL db.info() YIELD name RETURN name');
  return connection.autoCommit(
    "SHOW TRANSACTIONS YIELD * WHERE metaData.graphmig = 'lock' AND database = $name AND NOT status STARTS WITH 'Terminated' RETURN transactionId, clientAddress, startTime ORDER BY startTime",
    { name },
  );
}

/** Who holds the lock, as far as this user may see. */
export async function lockHolder(connection: Connection): Promise<string | undefined> {
  try {
    const [first] = await holders(connection);
    return first && `${String(first.clientAddress)} since ${String(first.startTime)}`;
  } catch (error) {
    if (error instanceof DatabaseError && error.code.includes('ClientError')) return undefined;
    throw error;
  }
}

/** For a holder whose connection the server still takes to be alive. */
export async function breakLock(connection: Connection): Promise<void> {
  for (const { transactionId } of await holders(connection)) {
    await connection.autoCommit('TERMINATE TRANSACTION $id', { id: transactionId });
  }
}

/** Two deploys may create the constraint at the same moment. */
async function ensureConstraint(connection: Connection): Promise<void> {
  const { lockTries, lockMilliseconds } = LIMITS.live;
  for (let tries = 1; tries <= lockTries + 1; tries++) {
    const found = await connection.read("SHOW CONSTRAINTS WHERE name = 'graphmig_lock'");
    if (found.length > 0) return;
    try {
      await connection.autoCommit(
        'CREATE CONSTRAINT graphmig_lock IF NOT EXISTS FOR (l:__GraphmigLock) REQUIRE l.name IS UNIQUE',
      );
    } catch (error) {
      const isRace = error instanceof DatabaseError && /Schema|Deadlock/.test(error.code);
      if (!isRace || tries === lockTries) throw error;
      await setTimeout(lockMilliseconds / lockTries);
    }
  }
}

/** A slow server is not a busy one, so this waits again unless another is seen to hold the lock. */
async function isTakenInTime(taking: Promise<unknown>, connection: Connection): Promise<boolean> {
  const { lockTries, lockMilliseconds } = LIMITS.live;
  for (let tries = 1; tries <= lockTries; tries++) {
    const outcome = await Promise.race([taking, setTimeout(lockMilliseconds, 'waiting', { ref: false })]);
    if (outcome !== 'waiting') return true;
    // One of them is this deploy's own.
    const contenders = await holders(connection).catch(() => []);
    if (contenders.length > 1) return false;
  }
  return false;
}

async function confirmHeld(transaction: OpenTransaction): Promise<void> {
  try {
    await transaction.query('RETURN 1');
  } catch (error) {
    if (!(error instanceof DatabaseError && error.code.includes('Terminated'))) throw error;
    throw new InputError('another apply has broken the lock, so this one stopped');
  }
}

export async function acquireLock(connection: Connection): Promise<Lock> {
  connection.activity = 'taking the lock';
  await ensureConstraint(connection);
  const transaction = await connection.begin({ timeout: 0, metadata: { graphmig: 'lock' } });
  const taking = transaction.query(TAKE);
  if (await isTakenInTime(taking, connection)) {
    return { confirm: () => confirmHeld(transaction), release: () => transaction.close() };
  }
  // Closing the transaction fails the query that still waits.
  taking.catch(() => undefined);
  await transaction.close();
  const holder = (await lockHolder(connection)) ?? 'elsewhere';
  throw new InputError(`another apply is running, from ${holder}. If it is dead, --break-lock frees the lock`);
}
