import assert from 'node:assert/strict';
import { SECOND } from '../../src/runtime/clock.js';
import { click } from '../support/buttons.js';
import { failNextWrite } from '../support/database-faults.js';
import { onBothEngines } from '../support/postgres.js';
import { World } from '../support/world.js';

onBothEngines('a sender who waits for an answer', (envOf) => {
  it('gets it at once, though the database’s reply to its commit was lost', async function () {
    const world = await World.start(await envOf(this));
    const hook = await world.addHook();
    const { id } = await world.post(hook, { question: 'Deploy?', choices: ['Yes', 'No'] });
    await world.drained(hook);
    const waiting = fetch(`${world.url}${new URL(hook.url).pathname}/answers/${id}?wait=30`);
    await world.clock.sleep(8 * SECOND);

    const fault = failNextWrite(world, /^insert into "answers"/, 'lost');
    assert.equal(await click(world, world.messages()[0]), 'Your answer is recorded.');
    fault.check();
    const answeredAt = world.clock.now();
    assert.equal((await (await waiting).json()).items.length, 1);
    const waited = world.clock.now() - answeredAt;
    assert.ok(waited < SECOND, `The sender waited ${waited} ms more`);
  });
});
