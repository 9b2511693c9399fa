import assert from 'node:assert/strict';
import { PEOPLE } from '../../src/sandbox/teams/workspace.js';
import { cardOf, elementsOf, wordsOf } from '../support/cards.js';
import { eventually } from '../support/eventually.js';
import { World } from '../support/world.js';

async function openDialog(world, offer, person?) {
  const { body } = await world.teams.client.press(offer, cardOf(offer).actions[0], person);
  const card = body.task.value.card.content;
  return { url: elementsOf(card, 'Input.Text')[0]?.value, words: JSON.stringify(card) };
}

describe('hook commands', () => {
  const rooms = {
    'a channel': (world) => world.alerts,
    'a group chat': (world) => world.teams.workspace.addGroupChat('On call'),
    'a personal chat': (world) => world.teams.workspace.addPersonalChat(PEOPLE.member, 'Hookline'),
  };
  for (const [name, roomOf] of Object.entries(rooms)) {
    it(`make a URL that posts to ${name}, and leave no trace of it`, async () => {
      const world = await World.start();
      const room = roomOf(world);
      const { url } = await openDialog(world, await world.ask('hook add Nightly build', { room }));
      assert.match(url, /^http:\/\/127\.0\.0\.1:\d+\/hook\/[0-9a-f]{32}$/);

      await world.post({ url }, { text: 'green' });
      await eventually(() =>
        world.messages(room).some((message) => wordsOf(message) === 'Nightly build\ngreen'),
      );
      assert.ok(!world.traces().includes(url.slice(-32)));
    });
  }

  it('show the URL only to the person who asked, and only once', async () => {
    const world = await World.start();
    const offer = await world.ask('hook add CI');
    assert.equal((await openDialog(world, offer, PEOPLE.teammate)).url, undefined);
    assert.ok((await openDialog(world, offer)).url);
    assert.match((await openDialog(world, offer)).words, /shown once/);
  });

  it('let any member list, test, rotate and remove the team’s hooks', async () => {
    const world = await World.start();
    const hook = await world.addHook('my_*job*');
    const ask = (text) => world.ask(text, { from: PEOPLE.teammate });

    assert.match(wordsOf(await ask('hook list')), /my_\*job\*\nPosts to Alerts/);
    await ask('hook test MY_*JOB*');
    await world.drained(hook);
    assert.match(wordsOf(world.messages()[0]), /This hook works/);

    const rotated = await openDialog(world, await ask('hook rotate my_*job*'), PEOPLE.teammate);
    assert.equal((await world.post(hook, { text: 'old' })).status, 404);
    assert.equal((await world.post(rotated, { text: 'new' })).status, 200);

    await ask('hook remove my_*job*');
    assert.equal((await world.post(rotated, { text: 'removed' })).status, 404);
    assert.match(wordsOf(await ask('hook list')), /no hooks/);
  });

  it('keep teams apart', async () => {
    const world = await World.start();
    await world.addHook('CI');
    const room = world.teams.workspace.addTeam('Sales');
    assert.match(wordsOf(await world.ask('hook remove CI', { room })), /no hook named/);
    assert.match(wordsOf(await world.ask('hook add ci', { room })), /is ready/);
    assert.match(wordsOf(await world.ask('hook add ci')), /already has a hook/);
  });

  it('refuse guests, unlisted members, and everyone when Teams will not say who is who', async () => {
    const world = await World.start({
      HOOKLINE_MANAGERS: 'Teammate@example.com, guest@example.com',
    });
    const add = async (from) => wordsOf(await world.ask('hook add CI', { from }));
    assert.match(await add(PEOPLE.guest), /Guests cannot/);
    assert.match(await add(PEOPLE.member), /admin has listed/);
    world.teams.connector.fault = ({ kind }) => (kind === 'member' ? { status: 502 } : undefined);
    assert.match(await add(PEOPLE.teammate), /Try again/);
    world.teams.connector.fault = () => undefined;
    assert.match(await add(PEOPLE.teammate), /is ready/);
  });
});
