import assert from 'node:assert/strict';
import { HOUR, MINUTE, SECOND } from '../../../src/runtime/clock.js';
import { PEOPLE } from '../../../src/sandbox/teams/workspace.js';
import { readEverything } from '../../fixtures/databases.js';
import { isReply, MEMBER, mentionsIn, TEAMMATE } from '../../support/alerts.js';
import { buttonsOf } from '../../support/buttons.js';
import { wordsOf } from '../../support/cards.js';
import { onBothEngines } from '../../support/postgres.js';
import { reopen, shapedLike } from '../../support/reopen.js';

const ESCALATED = [/DiskFull.*Firing/, new RegExp(`^> .*Not acknowledged in 5 min.* @${MEMBER}$`)];
/** What each channel shows in the end, in order. test/fixtures/write-queued.ts says what it had. */
const SHOWN = {
  reply: [/alerts$/, /^> Nothing is firing here\.$/],
  replacement: [/Running again$/, /^> Member pressed “Fix” \| Restarted\.$/],
  mirror: [/Running again$/],
  acknowledged: [/Acknowledged by Member.*db-1/],
  'acknowledged without its post': [/Firing: DiskFull.*Acknowledged by Member/],
  escalated: ESCALATED,
  merged: [/Resolved · 2 alerts/, /Resolved · 2 alerts/, /^> 🔥 Now firing/, /^> ✅ Resolved/],
  answered: [/Deploy\? \| Member answered “Yes”$/],
  'timed out': [/Deploy\? \| Nobody answered in time\.$/],
  unmuted: [/no longer muted \| 1 post was kept back.*1 × Noise$/],
  'broken feed': [/cannot be read \| It has failed 3 times/],
  silent: [/was silent since.*Resolved.*A post came/, /^> ✅ Resolved/],
  'refused chat': [new RegExp(`refused chat \\| For you @${TEAMMATE}$`)],
  'refused copy': [/refused copy \| For all$/, new RegExp(`</at> \\| For all @${TEAMMATE}$`)],
  failing: [/could not post \| 1 message failed.*NotEnoughPermissions/],
  deleted: [/^Hello from Hookline/, /^Your hook “deleted” has lost its channel/],
  'will escalate': ESCALATED,
  'will time out': [/Deploy\? \| Nobody answered in time\.$/],
  'will be unmuted': [
    /\| During$/,
    /4 posts were kept back.*2 × Noise \| 1 × Firing: DiskFull \| Still firing \| Firing: DiskFull$/,
  ],
  'will go silent': [/has been silent since.*Firing · critical/],
  'will expire': [/is about to expire/],
  'told lately': [/could not post \| 1 message failed.*At noon a sender got 503\. It was full\.$/],
};

/** A reply starts with `>`, and the people whom a message mentions follow its words. */
const textOf = (message) =>
  [isReply(message) ? '>' : [], wordsOf(message), mentionsIn(message).map((who) => `@${who}`)]
    .flat()
    .join(' ')
    .replaceAll('\n', ' | ');

onBothEngines('what schema 17 had queued', (envOf) => {
  async function start(test) {
    const rooms = {};
    const opened = await reopen('queued-at-17', await envOf(test), (world, { channels }) => {
      const { workspace } = world.teams;
      for (const name of channels) rooms[name] = workspace.addChannel(world.general, name);
      rooms.deleted = workspace.addPersonalChat(PEOPLE.member, PEOPLE.member.name);
    });
    return { ...opened, rooms };
  }

  it('is delivered, and its timers fire', async function () {
    const { world, rooms, hooks, everything } = await start(this);
    const messagesOf = ({ hooks }) => hooks.map(({ name, messages }) => ({ name, messages }));
    const [before, after] = [everything, await readEverything(world)].map(messagesOf);
    assert.deepEqual(shapedLike(before, after), before);

    // The local Teams is on another port now, which any activity tells.
    await world.teams.client.install(world.general);
    await world.teams.client.install(rooms.deleted);
    world.clock.resolution = 2 * SECOND;
    world.clock.advance(11 * MINUTE);
    // A heartbeat waits for one whole period in which Hookline was up.
    await world.clock.sleep(6 * MINUTE);
    await world.post(hooks.silent, '');
    await world.api('PATCH', `/hooks/${hooks.silent.id}`, { expectEverySeconds: 86_400 });
    world.clock.advance(HOUR);
    await world.clock.sleep(30 * SECOND);

    for (const [name, room] of Object.entries(rooms)) {
      const shown = world.teams.workspace.messagesIn(room).map(textOf);
      assert.equal(shown.length, SHOWN[name].length, `${name} shows ${shown.join('\n')}`);
      shown.forEach((text, index) => assert.match(text, SHOWN[name][index]));
    }
    for (const name of ['answered', 'timed out', 'will time out', 'replacement', 'mirror'])
      assert.deepEqual(buttonsOf(world.messages(rooms[name])[0]), [], name);
    for (const hook of Object.values(hooks))
      assert.deepEqual(await world.log(hook, '&status=queued'), []);
    const { feedStatus } = (await world.api('GET', `/hooks/${hooks['broken feed'].id}`)).body;
    assert.match(feedStatus.error, /private address/);
  });
});
