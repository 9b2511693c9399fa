import assert from 'node:assert/strict';
import { wordsOf } from '../support/cards.js';
import { World } from '../support/world.js';

const place = async (world, room) =>
  (await world.api('GET', '/channels')).body.items.find(({ id }) => id === room.id);

describe('what the bot learns', () => {
  it('greets once for each install', async () => {
    const world = await World.start();
    assert.deepEqual(
      world.messages(world.general).map((message) => wordsOf(message).split('\n')[0]),
      ['Hello from Hookline'],
    );
    await world.teams.client.uninstall(world.general);
    await world.teams.client.install(world.general);
    assert.equal(world.messages(world.general).length, 2);
  });

  it('learns a channel from any activity when the install was missed', async () => {
    const world = await World.start({}, { install: false });
    await world.ask('help', { room: world.alerts });
    assert.equal((await place(world, world.alerts)).teamId, world.general.id);
  });

  it('follows renames, and keeps names through activities that carry none', async () => {
    const world = await World.start();
    const { client } = world.teams;
    await client.channelEvent('channelRenamed', { ...world.alerts, name: 'Pages' });
    await client.event(
      world.general,
      { type: 'conversationUpdate' },
      { eventType: 'teamRenamed', team: { id: world.general.id, name: 'SRE' } },
    );
    await world.ask('help', { room: world.alerts });
    const { name, teamName } = await place(world, world.alerts);
    assert.deepEqual([name, teamName], ['Pages', 'SRE']);
  });

  const teamEvent = (eventType) => (world) =>
    world.teams.client.event(world.general, { type: 'conversationUpdate' }, { eventType });
  const channelEvent = (eventType) => (world) =>
    world.teams.client.channelEvent(eventType, world.alerts);
  const changes = {
    'a deleted channel': [channelEvent('channelDeleted'), channelEvent('channelRestored')],
    'a deleted team': [teamEvent('teamDeleted'), teamEvent('teamrestored')],
    'an uninstall': [
      (world) => world.teams.client.uninstall(world.general),
      (world) => world.teams.client.install(world.general),
    ],
  };
  for (const [name, [remove, restore]] of Object.entries(changes)) {
    it(`answers 410 after ${name}, until that is undone`, async () => {
      const world = await World.start();
      const hook = await world.addHook();
      await remove(world);
      assert.equal((await world.post(hook, { text: 'lost' })).status, 410);
      await restore(world);
      assert.deepEqual((await world.deliver(hook, { text: 'back' })).map(wordsOf), ['CI\nback']);
    });
  }
});
