import assert from 'node:assert/strict';
import { sql } from 'kysely';
import sinon from 'sinon';
import { SECOND } from '../../../src/runtime/clock.js';
import { postgresEnv } from '../../support/postgres.js';
import { summaries } from '../../support/queueing.js';
import { World } from '../../support/world.js';

describe('connections to PostgreSQL @extended', () => {
  it('take a post and a heartbeat ping while other work holds every connection that it can get', async function () {
    const world = await World.start(await postgresEnv(this));
    const hook = await world.addHook('CI', world.alerts, { expectEverySeconds: 600 });
    const { database } = world.service.store;
    let release;
    const released = new Promise((resolve) => (release = resolve));
    const holders = Array.from({ length: 20 }, () =>
      database.sql.connection().execute(() => released),
    );
    const posts = ['first', ''].map(async (body) => (await world.post(hook, body)).status);
    assert.deepEqual(await Promise.all(posts).finally(release), [200, 200]);
    await Promise.all(holders);
    await world.drained(hook);
    assert.deepEqual(summaries(world), ['first']);

    const { rows } = await sql`select count(*) as open from pg_stat_activity
      where datname = current_database() and application_name = 'hookline'`.execute(database.sql);
    assert.ok(rows[0].open <= 11, `${rows[0].open} connections are open.`);
  });

  it('for posts are used in quiet times too, so that the pool does not close them', async function () {
    const world = await World.start(await postgresEnv(this));
    const queries = sinon.spy(world.service.store.database.intakeSql.getExecutor(), 'executeQuery');
    // The pool closes a connection that has been idle for 10 s.
    await world.clock.sleep(9 * SECOND);
    assert.ok(queries.called);
  });
});
