import assert from 'node:assert/strict';
import { SECOND } from '../../src/runtime/clock.js';
import { outage } from '../support/database-faults.js';
import { eventually } from '../support/eventually.js';
import { World } from '../support/world.js';

describe('a heartbeat after an outage of the database', () => {
  it('waits a whole period', async () => {
    const world = await World.start();
    const hook = await world.addHook('Cron', world.alerts, { expectEverySeconds: 20 });
    await world.clock.sleep(SECOND);
    const backAt = world.clock.now() + 21 * SECOND;
    outage(world, 21 * SECOND);
    await world.clock.sleep(21 * SECOND);
    const alert = await eventually(async () => (await world.log(hook))[0], 60 * SECOND);
    const waited = Date.parse(alert.createdAt) - backAt;
    assert.ok(waited >= 20 * SECOND, `It fired after ${waited} ms`);
  });
});
