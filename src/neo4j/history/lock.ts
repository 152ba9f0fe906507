// Keeps two deploys apart. The lock is a node that is created under a uniqueness constraint and never committed, so
// no migration can see it, and Neo4j frees it by itself when its holder dies.
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import type { Connection } from '../driver/connection';
import { DatabaseError } from '../driver/errors';

const TAKE = "CREATE (:__GraphmigLock {name: 'apply'})";

export interface Lock {
  /** Throws if the lock has been lost. */
  confirm(): Promise<void>;
  release(): Promise<void>;
}

async function holders(connection: Connection): ReturnType<Connection['read']> {
  const [{ name }] = await connection.read('CALL db.info() YIELD name RETURN name');
  return connection.autoCommit(
    "SHOW TRANSACTIONS YIELD * WHERE metaData.graphmig = 'lock' AND database = $name AND NOT status STARTS WITH 'Terminated' RETURN transactionId, clientAddress, startTime ORDER BY startTime",
    { name },
  );
}

/** Who holds the lock, as far as this user may see. */
export async function lockHolder(connection: Connection): Promise<string | undefined> {
  const [first] = await holders(connection).catch((error: unknown) =>
    error instanceof DatabaseError && error.code.includes('ClientError') ? [] : Promise.reject(error as Error),
  );
  return first && `${String(first.clientAddress)} since ${String(first.startTime)}`;
}

/** For a holder whose connection the server still takes to be alive. */
export async function breakLock(connection: Connection): Promise<void> {
  for (const { transactionId } of await holders(connection)) {
    await connection.autoCommit('TERMINATE TRANSACTION $id', { id: transactionId });
  }
}

/** Two deploys may create the constraint at the same moment. */
async function ensureConstraint(connection: Connection): Promise<void> {
  for (let tries = 1; (await connection.read("SHOW CONSTRAINTS WHERE name = 'graphmig_lock'")).length === 0; tries++) {
    await connection
      .autoCommit('CREATE CONSTRAINT graphmig_lock IF NOT EXISTS FOR (l:__GraphmigLock) REQUIRE l.name IS UNIQUE')
      .catch(async (error: unknown) => {
        if (
          tries === LIMITS.live.lockTries ||
          !(error instanceof DatabaseError) ||
          !/Schema|Deadlock/.test(error.code)
        ) {
          throw error;
        }
        await setTimeout(LIMITS.live.lockMilliseconds / LIMITS.live.lockTries);
      });
    if (tries > LIMITS.live.lockTries) break;
  }
}

export async function acquireLock(connection: Connection): Promise<Lock> {
  connection.activity = 'taking the lock';
  await ensureConstraint(connection);
  const transaction = await connection.begin({ timeout: 0, metadata: { graphmig: 'lock' } });
  const taking = transaction.query(TAKE);
  // A slow server is not a busy one, so this gives up only when another is seen to hold the lock.
  for (
    let tries = 1;
    (await Promise.race([taking, setTimeout(LIMITS.live.lockMilliseconds, 'waiting', { ref: false })])) === 'waiting';
    tries++
  ) {
    if ((await holders(connection).catch(() => [])).length < 2 && tries < LIMITS.live.lockTries) continue;
    taking.catch(() => undefined);
    await transaction.close();
    throw new InputError(
      `another apply is running, from ${(await lockHolder(connection)) ?? 'elsewhere'}. If it is dead, --break-lock frees the lock`,
    );
  }
  return {
    confirm: () =>
      transaction.query('RETURN 1').then(
        () => undefined,
        (error: DatabaseError) =>
          Promise.reject(
            error.code.includes('Terminated')
              ? new InputError('another apply has broken the lock, so this one stopped')
              : error,
          ),
      ),
    release: () => transaction.close(),
  };
}
