import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { sql } from 'kysely';
import { CompiledByCount } from '../../../src/store/database/compiled.js';
import { openPostgres } from '../../../src/store/database/postgres.js';
import { onCleanup } from '../../support/cleanup.js';
import { postgresEnv } from '../../support/postgres.js';

/** Begins the message in which the server tells a new client its process id. */
const BACKEND_KEY_DATA = Buffer.from('K\0\0\0\x0c');

/** Greets each client with a process id of its own making, as PgBouncer does. */
async function poolerFor(databaseUrl) {
  const { hostname, port } = new URL(databaseUrl);
  const listener = createServer((client) => {
    const server = connect(Number(port || 5432), hostname);
    for (const socket of [client, server]) socket.setNoDelay().on('error', () => undefined);
    server.on('data', (bytes) => {
      const at = bytes.indexOf(BACKEND_KEY_DATA);
      if (at !== -1) bytes.writeInt32BE(-1, at + BACKEND_KEY_DATA.length);
    });
    client.pipe(server).pipe(client);
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  onCleanup(() => listener.close());
  return Object.assign(new URL(databaseUrl), { host: `127.0.0.1:${listener.address().port}` }).href;
}

const lookup = new CompiledByCount((database, ids) =>
  database.selectFrom('things').select('id').where('id', 'in', ids),
);

const insertion = new CompiledByCount((database, ids) =>
  database.insertInto('things').values(ids.map((id) => ({ id }))),
);

async function openThings(url) {
  const database = openPostgres(url, { warn: () => undefined });
  onCleanup(() => database.close());
  const run = async (query) => (await query.execute(database.sql)).rows;
  await run(sql`create table things (id text primary key)`);
  await insertion.execute(database.sql, ['a']);
  return {
    run,
    transact: (work) => database.sql.transaction().execute(work),
    find: () => lookup.execute(database.sql, ['a', 'b']),
    countPrepared: async () => (await run(sql`select from pg_prepared_statements`)).length,
  };
}

describe('prepared statements on PostgreSQL @extended', () => {
  it('are used on a direct connection, and outlive a change to their table', async function () {
    const { run, find, countPrepared } = await openThings((await postgresEnv(this)).DATABASE_URL);
    assert.deepEqual(await find(), [{ id: 'a' }]);
    await run(sql`alter table things add column more text`);
    assert.deepEqual(await find(), [{ id: 'a' }]);
    assert.equal(await countPrepared(), 2);
  });

  it('fail their whole transaction with their own error, whatever follows', async function () {
    const { find, transact } = await openThings((await postgresEnv(this)).DATABASE_URL);
    const nextSteps = [
      () => undefined,
      (transaction) => insertion.execute(transaction, ['c', 'd']),
      (transaction) => lookup.execute(transaction, ['a']),
      (transaction) => sql`select 1`.execute(transaction),
    ];
    for (const next of nextSteps) {
      const write = transact(async (transaction) => {
        await insertion.execute(transaction, ['b']);
        await insertion.execute(transaction, ['a']);
        await next(transaction);
      });
      await assert.rejects(write, { code: '23505' });
      assert.deepEqual(await find(), [{ id: 'a' }]);
    }
    // Statements that were first sent inside a failed transaction still work.
    await transact(async (transaction) => {
      for (const next of nextSteps) await next(transaction);
    });
  });

  it('are not used behind a pooler', async function () {
    const url = await poolerFor((await postgresEnv(this)).DATABASE_URL);
    const { find, countPrepared } = await openThings(url);
    assert.deepEqual(await find(), [{ id: 'a' }]);
    assert.equal(await countPrepared(), 0);
  });
});
