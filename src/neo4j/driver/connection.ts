// Sessions and transactions on Neo4j, through the only import of the driver. No password reaches a message.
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

/** What graphmig.yaml may say of the connection. */
type Configured = Pick<ConnectionOptions, 'uri' | 'database' | 'username'>;

const SCHEME = /^(bolt|neo4j)(\+s|\+ssc)?:\/\//;

function settingOf(key: keyof Configured, options: ConnectionOptions, configured: Configured): string | undefined {
  return options[key] ?? (process.env[`NEO4J_${key.toUpperCase()}`] || configured[key]);
}

/** Whether the options, the environment or graphmig.yaml give an address. */
export const namesDatabase = (options: ConnectionOptions, configured: Configured): boolean =>
  Boolean(settingOf('uri', options, configured));

function checkedUri(uri: string | undefined): string {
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
  return uri;
}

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

  /** Returns once the server has answered a query. */
  private static async connect(
    uri: string,
    address: string,
    options: ConnectionOptions,
    configured: Configured,
  ): Promise<Connection> {
    const { default: neo4j } = await import('neo4j-driver');
    const username = settingOf('username', options, configured) ?? 'neo4j';
    const password = options.password ?? process.env.NEO4J_PASSWORD;
    const login = password ? neo4j.auth.basic(username, password) : undefined;
    let connection: Connection | undefined;
    try {
      const driver = neo4j.driver(uri, login, {
        useBigInt: true,
        telemetryDisabled: true,
        connectionTimeout: LIMITS.live.connectMilliseconds,
        connectionAcquisitionTimeout: 2 * LIMITS.live.connectMilliseconds,
      });
      connection = new Connection(driver, address, settingOf('database', options, configured), options);
      await connection.read('RETURN 1');
      return connection;
    } catch (error) {
      await connection?.close();
      if (error instanceof InputError) throw error;
      throw new InputError(`cannot use this address: ${(error as Error).message}`);
    }
  }

  static async open(options: ConnectionOptions, configured: Configured = {}): Promise<Connection> {
    const uri = checkedUri(settingOf('uri', options, configured));
    const { protocol, host } = new URL(uri);
    const address = `${protocol}//${host}`;
    try {
      return await Connection.connect(uri, address, options, configured);
    } catch (error) {
      if (!isRoutingFailure(error as Error)) throw error;
    }
    // Routing hides why a server is out of reach. A direct connection to it tells.
    const direct = address.replace(/^neo4j/, 'bolt');
    const probe = await Connection.connect(direct, address, options, configured);
    await probe.close();
    throw new DatabaseError(`${address} names no server for the database, but ${direct} works`, 'ServiceUnavailable');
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

  /** Reports progress while `work` runs, stops it on the signal, and puts its errors in the user's terms. */
  private async watched<Result>(session: Session, work: () => PromiseLike<Result>): Promise<Result> {
    const signal = this.heedsSignal ? this.options.signal : undefined;
    const onQuery = this.options.onQuery;
    const start = Date.now();
    const ticker = setInterval(
      () => onQuery?.(`${this.activity} (${Math.round((Date.now() - start) / 1000)} s)`),
      1000,
    );
    const stop = (): void => {
      void this.end(session);
    };
    signal?.addEventListener('abort', stop);
    try {
      signal?.throwIfAborted();
      return await work();
    } catch (error) {
      if (!signal?.aborted) throw explained(error as Error, this);
      throw new DatabaseError('interrupted; the running transaction was rolled back', 'Interrupted');
    } finally {
      clearInterval(ticker);
      signal?.removeEventListener('abort', stop);
    }
  }

  /** For short work that must still be done after Ctrl-C. */
  async despiteInterrupt<Result>(work: () => Promise<Result>): Promise<Result> {
    this.heedsSignal = false;
    try {
      return await work();
    } finally {
      this.heedsSignal = true;
    }
  }

  private get limit(): { timeout?: number } {
    const seconds = this.options.queryTimeoutSeconds;
    return { timeout: seconds === undefined ? undefined : Math.ceil(seconds * 1000) };
  }

  private async alone(mode: 'READ' | 'WRITE', text: string, parameters?: Row): Promise<Row[]> {
    const session = this.session(mode);
    try {
      return await this.watched(session, () => firstRows(session.run(text, parameters, this.limit)));
    } finally {
      await this.end(session);
    }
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
      const { counters } = await result.summary();
      for (const [name, count] of Object.entries(counters.updates())) {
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
  configured: Configured | undefined,
  work: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  const connection = await Connection.open(options, configured);
  try {
    return await work(connection);
  } finally {
    await connection.close();
  }
}
