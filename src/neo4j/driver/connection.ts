// The only code that knows the driver.
import type { Driver, Session, Transaction } from 'neo4j-driver';
import { InputError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { DatabaseError, explained, isRoutingFailure } from './errors';

export interface ConnectionOptions {
  /** Unset, these come from NEO4J_URI, NEO4J_DATABASE and NEO4J_USERNAME, and then from graphmig.yaml. */
  uri?: string;
  database?: string;
  username?: string;
  /** Unset, it comes from NEO4J_PASSWORD. */
  password?: string;
  /** The time allowed for each transaction. By default, the server's own. */
  queryTimeoutSeconds?: number;
  /** Stops the running query, and rolls its transaction back. */
  signal?: AbortSignal;
  /** Told each second what is running. */
  onQuery?(this: void, text: string): void;
}

/** Integers are bigints. Other values are the driver's own, and can be sent back as parameters. */
export type Row = Record<string, unknown>;
export type Query = (text: string, parameters?: Row) => Promise<Row[]>;

export interface OpenTransaction {
  query: Query;
  /** Neo4j's counters for all queries so far, such as `nodesCreated`. */
  changes: Readonly<Record<string, number>>;
  commit(): Promise<void>;
  /** Rolls back, unless it has committed. */
  close(): Promise<void>;
}

const SCHEME = /^(bolt|neo4j)(\+s|\+ssc)?:\/\//;

export class Connection {
  /** What progress shows. */
  activity = 'querying';
  private readonly sessions = new Set<Session>();
  private heedsSignal = true;

  private constructor(
    private readonly driver: Driver,
    readonly address: string,
    readonly database: string | undefined,
    private readonly options: ConnectionOptions,
  ) {}

  static async open(
    options: ConnectionOptions,
    configured: Pick<ConnectionOptions, 'uri' | 'database' | 'username'> = {},
  ): Promise<Connection> {
    const setting = (key: keyof typeof configured): string | undefined =>
      options[key] ?? (process.env[`NEO4J_${key.toUpperCase()}`] || configured[key]);
    const uri = setting('uri');
    const username = setting('username');
    const password = options.password ?? process.env.NEO4J_PASSWORD;
    if (uri === undefined) {
      throw new InputError('no database is named. Give --uri, set NEO4J_URI, or put `connection` in graphmig.yaml');
    }
    if (uri.includes('@')) {
      throw new InputError('the address must hold no user or password. Set NEO4J_USERNAME and NEO4J_PASSWORD');
    }
    if (!SCHEME.test(uri) || !URL.canParse(uri) || new URL(uri).hostname === '') {
      throw new InputError(
        'the address must be like bolt://host:7687 or neo4j://host, with +s or +ssc after the scheme for TLS',
      );
    }
    const { default: neo4j } = await import('neo4j-driver');
    const { protocol, host } = new URL(uri);
    const settings = {
      useBigInt: true,
      telemetryDisabled: true,
      connectionTimeout: LIMITS.live.connectMilliseconds,
      connectionAcquisitionTimeout: 2 * LIMITS.live.connectMilliseconds,
    };
    const login = password ? neo4j.auth.basic(username ?? 'neo4j', password) : undefined;
    const address = `${protocol}//${host}`;
    const connect = async (target: string): Promise<Connection> => {
      let connection: Connection | undefined;
      try {
        connection = new Connection(
          neo4j.driver(target, login, { ...settings }),
          address,
          setting('database'),
          options,
        );
        await connection.read('RETURN 1');
        return connection;
      } catch (error) {
        await connection?.close();
        throw error instanceof InputError
          ? error
          : new InputError(`cannot use this address: ${(error as Error).message}`);
      }
    };
    return connect(uri).catch(async (error: Error) => {
      if (!isRoutingFailure(error)) throw error;
      // Routing hides why a server is out of reach. A direct connection to it tells.
      const direct = address.replace(/^neo4j/, 'bolt');
      await (await connect(direct)).close();
      throw new DatabaseError(`${address} names no server for the database, but ${direct} works`, 'ServiceUnavailable');
    });
  }

  /** With shared bookmarks, a read on a cluster sees the writes before it. */
  private session(mode: 'READ' | 'WRITE'): Session {
    const session = this.driver.session({
      database: this.database,
      defaultAccessMode: mode,
      bookmarkManager: this.driver.executeQueryBookmarkManager,
    });
    this.sessions.add(session);
    return session;
  }

  private async end(session: Session): Promise<void> {
    this.sessions.delete(session);
    await session.close().catch(() => undefined);
  }

  private async watched<Result>(session: Session, work: () => PromiseLike<Result>): Promise<Result> {
    const signal = this.heedsSignal ? this.options.signal : undefined;
    const onQuery = this.options.onQuery;
    const start = Date.now();
    const ticker = setInterval(
      () => onQuery?.(`${this.activity} (${Math.round((Date.now() - start) / 1000)} s)`),
      1000,
    );
    const stop = (): void => void this.end(session);
    signal?.addEventListener('abort', stop);
    try {
      signal?.throwIfAborted();
      return await work();
    } catch (error) {
      throw signal?.aborted
        ? new DatabaseError('interrupted; the running transaction was rolled back', 'Interrupted')
        : explained(error as Error, this);
    } finally {
      clearInterval(ticker);
      signal?.removeEventListener('abort', stop);
    }
  }

  /** For short work that must still be done after Ctrl-C. */
  despiteInterrupt<Result>(work: () => Promise<Result>): Promise<Result> {
    this.heedsSignal = false;
    return work().finally(() => (this.heedsSignal = true));
  }

  private get limit(): { timeout?: number } {
    const seconds = this.options.queryTimeoutSeconds;
    return { timeout: seconds === undefined ? undefined : Math.ceil(seconds * 1000) };
  }

  private async alone(mode: 'READ' | 'WRITE', text: string, parameters?: Row, limit = this.limit): Promise<Row[]> {
    const session = this.session(mode);
    return this.watched(session, () => firstRows(session.run(text, parameters, limit))).finally(() =>
      this.end(session),
    );
  }

  /** In a read transaction of its own, in which Neo4j refuses any write. */
  readonly read: Query = (text, parameters) => this.alone('READ', text, parameters);

  /** As a statement that commits by itself. */
  readonly autoCommit: Query = (text, parameters) => this.alone('WRITE', text, parameters);

  /** It is never retried, since it may not be safe to run twice. */
  async begin(settings: { timeout?: number; metadata?: object } = this.limit): Promise<OpenTransaction> {
    const session = this.session('WRITE');
    const transaction: Transaction = await this.watched(session, () => session.beginTransaction(settings));
    const changes: Record<string, number> = {};
    const query: Query = async (text, parameters) => {
      const result = transaction.run(text, parameters);
      const rows = await firstRows(result);
      for (const [name, count] of Object.entries((await result.summary()).counters.updates())) {
        changes[name] = (changes[name] ?? 0) + Number(count);
      }
      return rows;
    };
    return {
      changes,
      query: (text, parameters) => this.watched(session, () => query(text, parameters)),
      commit: () => this.watched(session, () => transaction.commit()),
      close: () => this.end(session),
    };
  }

  async close(): Promise<void> {
    await Promise.all([...this.sessions].map((session) => this.end(session)));
    await this.driver.close();
  }
}

async function firstRows(result: AsyncIterable<{ toObject(): Row }>): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const record of result) if (rows.length < LIMITS.live.rows) rows.push(record.toObject());
  return rows;
}

export async function withConnection<Result>(
  options: ConnectionOptions,
  configured: Parameters<typeof Connection.open>[1],
  work: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  const connection = await Connection.open(options, configured);
  try {
    return await work(connection);
  } finally {
    await connection.close();
  }
}
