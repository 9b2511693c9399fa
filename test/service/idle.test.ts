import assert from 'node:assert/strict';
import { MINUTE, SECOND } from '../../src/runtime/clock.js';
import { eventually } from '../support/eventually.js';
import { onBothEngines } from '../support/postgres.js';
import { World } from '../support/world.js';

onBothEngines('an idle service', (envOf) => {
  it('makes at most 3 queries a second, even with heartbeats missed and notices waiting', async function () {
    const world = await World.start(await envOf(this));
    for (const name of ['a', 'b', 'c']) {
      const hook = await world.addHook(name, world.alerts, { expectEverySeconds: 5 });
      await world.post(hook, '{"broken');
    }
    await world.clock.sleep(MINUTE);
    assert.equal(world.notices().length, 3);

    let queries = 0;
    world.database.fault = (sql) => void (queries += Number(!/^(begin|commit)/.test(sql)));
    await world.clock.sleep(2 * MINUTE);
    assert.ok(queries > 0 && queries <= 3 * 120, `${queries / 120} queries a second`);
  });

  it('fires a timer at its time, and not at the next poll', async function () {
    const world = await World.start(await envOf(this));
    const hook = await world.addHook();
    const { sql } = world.service.store.database;
    await world.api('POST', `/hooks/${hook.id}/mute`, { duration: '3s' });
    const { due_at } = await sql.selectFrom('timers').select('due_at').executeTakeFirstOrThrow();
    const summary = await eventually(async () => (await world.log(hook))[0]);
    assert.ok(Date.parse(summary.createdAt) - due_at < SECOND / 10);
  });
});
