import { Kysely, sql, type PostgresPool, type PostgresPoolClient } from 'kysely';
import pg from 'pg';
import { SECOND, systemClock } from '../../runtime/clock.js';
import type { Log } from '../../runtime/log.js';
import { preparedNames } from './compiled.js';
import { StoreUnavailable, withoutNul, type Database, type WrapDialect } from './database.js';
import { PostgresListDialect } from './long-lists.js';
import { MIGRATIONS } from './migrate.js';
import { pipelined, withoutAutocommit, type Query } from './postgres-writes.js';
import { SCHEMA_SETTING } from './refuse-old-writes.js';
import type { Sql, Tables } from './tables.js';

const WORK_CHANNEL = 'hookline_work';
/**
 * Senders' posts need two connections: one for finding hooks, and one for commits. With a pool of their
 * own, posts never wait behind delivery, and their statements are prepared on two connections, not ten.
 */
const CONNECTIONS = { intake: 2, shared: 8 };
/** A database that has gone silent must not hold a sender for longer than this. */
const QUERY_TIMEOUT = 5 * SECOND;
/**
 * The SQLSTATEs of bad data, a broken constraint, an exceeded limit and malformed SQL. A missing
 * table or privilege counts as an outage instead: the admin can fix it, and no message should fail.
 */
const FAULT_OF_QUERY = /^(21|22|23|54|42601|42804|42883|42P18)/;

export function openPostgres(url: string, log: Log, wrap: WrapDialect = (same) => same): Database {
  const config: pg.PoolConfig = {
    connectionString: url,
    application_name: 'hookline',
    connectionTimeoutMillis: 3 * SECOND,
    keepAlive: true,
    // Frees the locks of a replica that died without closing its connections.
    idle_in_transaction_session_timeout: 10 * SECOND,
    types: {
      getTypeParser: (type) =>
        type === pg.types.builtins.INT8 ? Number : (pg.types.getTypeParser(type) as unknown),
    },
  };
  const sqlOn = (pool: WatchedPool): Sql =>
    new Kysely<Tables>({ dialect: wrap(new PostgresListDialect({ pool })) });
  const pool = new WatchedPool({ ...config, max: CONNECTIONS.shared }, log);
  const kysely = sqlOn(pool);
  const intakeSql = sqlOn(new WatchedPool({ ...config, max: CONNECTIONS.intake }, log));
  const closing = new AbortController();
  let listening: Promise<void> | undefined;

  return {
    engine: 'postgres',
    sql: kysely,
    intakeSql,
    async lock(transaction, name) {
      await sql`select pg_advisory_xact_lock(hashtext(${`hookline ${name}`}))`.execute(transaction);
    },
    async announce(transaction, news) {
      await sql`select pg_notify(${WORK_CHANNEL}, ${news})`.execute(transaction);
    },
    onAnnouncement(listener) {
      listening = listen(config, listener, closing.signal);
    },
    async withoutTimeout(work) {
      pool.hasNoTimeout = true;
      return await work().finally(() => (pool.hasNoTimeout = false));
    },
    freeBytes: () => Infinity,
    async close() {
      closing.abort();
      await Promise.all([listening, kysely.destroy(), intakeSql.destroy()]);
    },
  };
}

/** A pool that survives the loss of its server, and drops a connection that stops answering. */
class WatchedPool implements PostgresPool {
  hasNoTimeout = false;
  private readonly pool: pg.Pool;
  /** Only these prepare statements. A pooler may send the next query to a session that lacks them. */
  private readonly direct = new WeakSet<pg.ClientBase>();

  constructor(config: pg.PoolConfig, log: Log) {
    const settings = [
      // Statistics lag behind a flood, so the planner would sort a whole backlog for its first row.
      'set enable_bitmapscan = off',
      `set ${SCHEMA_SETTING} = ${MIGRATIONS.length}`,
    ];
    this.pool = new pg.Pool({
      ...config,
      pipeline: true,
      // eslint-disable-next-line @typescript-eslint/no-misused-promises -- The pool awaits it; its types lag.
      onConnect: async (client) => {
        await client.query(settings.join('; '));
        if (await reachesServer(client)) this.direct.add(client);
      },
    });
    this.pool.on('error', (err) => log.warn({ err }, 'Lost a database connection'));
    // A connection that is lost in use also emits an event, which would crash if left unhandled.
    this.pool.on('connect', (client) => client.on('error', () => undefined));
  }

  async connect(): Promise<PostgresPoolClient> {
    const client = await this.pool.connect().catch(classify);
    const isDirect = this.direct.has(client);
    const { stream } = client.connection;
    const hangUp = (): void => void stream.destroy(new Error('The database did not answer'));
    const query: Query = async (text, parameters) => {
      // Pipelined statements then leave in one packet, which wakes the server once.
      stream.cork();
      process.nextTick(() => stream.uncork());
      const timer = this.hasNoTimeout ? undefined : setTimeout(hangUp, QUERY_TIMEOUT);
      const name = isDirect ? preparedNames.get(text) : undefined;
      return client
        .query({ text, name, values: parameters.map(withoutNul) })
        .catch(classify)
        .finally(() => clearTimeout(timer));
    };
    const wrapped = withoutAutocommit(isDirect ? pipelined(query) : query);
    return { query: wrapped, release: () => client.release() } as unknown as PostgresPoolClient;
  }

  end(): Promise<void> {
    return this.pool.end();
  }
}

/** A pooler greets its client with a process id that it has made up, and not with the server's. */
async function reachesServer(client: pg.ClientBase): Promise<boolean> {
  const { rows } = await client.query<{ id: number }>('select pg_backend_pid() as id');
  return rows[0]?.id === Reflect.get(client, 'processID');
}

/** An error that is not the query's own fault counts as an outage. */
function classify(error: unknown): never {
  const isQuerys =
    error instanceof pg.DatabaseError &&
    // Too many parameters are reported as a protocol violation, and so is a pooler's outage.
    (FAULT_OF_QUERY.test(error.code ?? '') || error.message.startsWith('bind message'));
  throw isQuerys ? error : new StoreUnavailable(error);
}

/** Runs LISTEN until `closing` aborts, and reconnects as needed. Polling covers the gaps. */
async function listen(
  config: pg.ClientConfig,
  listener: (news: string) => void,
  closing: AbortSignal,
): Promise<void> {
  while (!closing.aborted) {
    const client = new pg.Client(config);
    const hangUp = (): void => void client.connection.stream.destroy();
    const lost = new Promise((resolve) =>
      client.on('error', resolve).on('end', () => resolve(undefined)),
    );
    closing.addEventListener('abort', hangUp);
    client.on('notification', ({ payload = '' }) => listener(payload));
    await client
      .connect()
      .then(() => client.query(`listen ${WORK_CHANNEL}`))
      .then(() => listener(''))
      .then(() => lost, hangUp);
    closing.removeEventListener('abort', hangUp);
    hangUp();
    await systemClock.sleep(SECOND, closing);
  }
}
