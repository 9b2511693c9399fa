import assert from 'node:assert/strict';
import { HOUR } from '../../src/runtime/clock.js';
import { PEOPLE } from '../../src/sandbox/teams/workspace.js';
import { cardOf, wordsOf } from '../support/cards.js';
import { eventually } from '../support/eventually.js';
import { onBothEngines } from '../support/postgres.js';
import { pileUp } from '../support/queueing.js';
import { World } from '../support/world.js';

async function flooded(env) {
  const world = await World.start(env);
  const hook = await world.addHook('my_*job*');
  await pileUp(world.teams, hook.url, 3);
  return {
    world,
    hook,
    call: (method, path = '', body?) => world.api(method, `/hooks/${hook.id}${path}`, body),
    say: async (text) => wordsOf(await world.ask(text)),
    mend() {
      world.teams.connector.fault = () => undefined;
      world.clock.advance(HOUR);
    },
  };
}

onBothEngines('discarding', (envOf) => {
  it('sets aside what waits, which the log shows and a retry posts', async function () {
    const { world, hook, call, say, mend } = await flooded(await envOf(this));
    assert.deepEqual((await call('POST', '/discard')).body, { discarded: 3 });
    assert.deepEqual((await call('POST', '/discard')).body, { discarded: 0 });
    const { body } = await call('GET');
    assert.deepEqual([body.backlog, body.discarded], [0, 3]);
    assert.equal((await world.log(hook, '&status=discarded')).length, 3);
    assert.match(await say('hook status my_*job*'), /3 discarded/);

    assert.deepEqual((await call('POST', '/retry')).body, { replayed: 3 });
    assert.match(
      await say('hook discard my_*job*'),
      /Discarded 3 waiting messages of “my_\*job\*”/,
    );
    mend();
    await say('hook retry my_*job*');
    const log = await world.drained(hook);
    assert.deepEqual(
      log.map(({ status }) => status),
      ['delivered', 'delivered', 'delivered'],
    );
  });

  it('can be a part of deleting', async function () {
    const { call } = await flooded(await envOf(this));
    assert.equal((await call('DELETE', '?discard=maybe')).status, 400);
    assert.equal((await call('DELETE', '?discard=true')).status, 204);
    assert.equal((await call('GET')).status, 404);
  });

  it('is all that can be done to a deleted hook, which shows until nothing waits', async function () {
    const { world, hook, call, say, mend } = await flooded(await envOf(this));
    await call('DELETE');
    const { body } = await call('GET');
    assert.deepEqual([body.status, body.backlog], ['removed', 3]);
    assert.deepEqual((await world.api('GET', '/hooks')).body.items, [body]);
    assert.equal((await world.log(hook)).length, 3);
    assert.match(await say('hook list'), /Removed.*3 waiting/);
    assert.match(await say('hook rotate my_*job*'), /is removed/);
    for (const route of [
      'PATCH ',
      'POST /rotate',
      'POST /test',
      'POST /retry',
      'PUT /signing-secret',
    ])
      assert.equal((await call(...route.split(' '), {})).status, 404, route);

    mend();
    await eventually(async () => (await call('GET')).status === 404);
    assert.deepEqual((await world.api('GET', '/hooks')).body.items, []);
    assert.match(world.messages().map(wordsOf).join(), /Flood 3/);
  });

  it('is offered by “hook remove”, to those who may', async function () {
    const { world, call } = await flooded(await envOf(this));
    const offer = await world.ask('hook remove my_*job*');
    assert.match(wordsOf(offer), /3 waiting messages will still be posted/);
    const press = async (person?) =>
      (await world.teams.client.press(offer, cardOf(offer).actions[0], person)).body.value;
    assert.match(await press(PEOPLE.guest), /Guests cannot/);
    assert.match(await press(), /Discarded 3/);
    assert.match(await press(), /Nothing waits/);
    assert.equal((await call('GET')).status, 404);
  });

  it('finds a deleted hook by name, and spares the new one that took it', async function () {
    const { world, call, say } = await flooded(await envOf(this));
    await call('DELETE');
    const successor = await world.addHook('my_*job*');
    await pileUp(world.teams, successor.url, 1);
    assert.match(await say('hook discard my_*job*'), /Discarded 3.*untouched/);
    const { items } = (await world.api('GET', '/hooks')).body;
    assert.deepEqual(
      items.map(({ id, backlog }) => [id, backlog]),
      [[successor.id, 1]],
    );
  });

  it('is open to the team of a lost channel only once the hook is deleted', async function () {
    const { world, hook } = await flooded(await envOf(this));
    await world.teams.client.channelEvent('channelDeleted', world.alerts);
    const token = await world.teams.identity.signInToken(PEOPLE.teammate);
    const call = async (method, path = '') =>
      (await world.api(method, `/hooks/${hook.id}${path}`, undefined, token)).status;
    assert.deepEqual(
      [
        await call('POST', '/discard'),
        await call('DELETE'),
        await call('GET', '/messages'),
        await call('POST', '/discard'),
      ],
      [403, 204, 403, 200],
    );
  });
});
