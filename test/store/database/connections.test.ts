import assert from 'node:assert/strict';
import { sql } from 'kysely';
import { postgresEnv } from '../../support/postgres.js';
import { summaries } from '../../support/queueing.js';
import { World } from '../../support/world.js';

describe('connections to PostgreSQL @extended', () => {
  it('take a post while other work holds every connection that it can get', async function () {
    const world = await World.start(await postgresEnv(this));
    const hook = await world.addHook();
    const { database } = world.service.store;
    let release;
    const released = new Promise((resolve) => (release = resolve));
    const holders = Array.from({ length: 20 }, () =>
      database.sql.connection().execute(() => released),
    );
    const { status } = await world.post(hook, 'first').finally(release);
    await Promise.all(holders);
    assert.equal(status, 200);
    await world.drained(hook);
    assert.deepEqual(summaries(world), ['first']);

    const { rows } = await sql`select count(*) as open from pg_stat_activity
      where datname = current_database() and application_name = 'hookline'`.execute(database.sql);
    assert.ok(rows[0].open <= 11, `${rows[0].open} connections are open.`);
  });
});
