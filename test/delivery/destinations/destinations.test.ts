import assert from 'node:assert/strict';
import { Agent } from 'undici';
import { cardMessage, textMessage } from '../../../src/cards/card.js';
import { classifyError } from '../../../src/delivery/classify-error.js';
import { ChatRefused, NotAMember } from '../../../src/delivery/destinations/destination.js';
import { Destinations } from '../../../src/delivery/destinations/destinations.js';
import { Pacer } from '../../../src/delivery/pacing/pacer.js';
import { directLane } from '../../../src/model/lane.js';
import { outboundThrough } from '../../../src/net/outbound.js';
import { MINUTE } from '../../../src/runtime/clock.js';
import { APP_ID } from '../../../src/sandbox/teams/identity.js';
import { PEOPLE } from '../../../src/sandbox/teams/workspace.js';
import { Connector } from '../../../src/teams/connector.js';
import { onCleanup } from '../../support/cleanup.js';
import { World } from '../../support/world.js';

const { member, teammate, outsider } = PEOPLE;
const HELLO = textMessage('Hello');
const crowd = (count) =>
  Array.from({ length: count }, (_, n) => ({
    id: `29:p${n}`,
    aadObjectId: `00000000-0000-4000-8000-${String(n).padStart(12, '0')}`,
    name: `Person ${n}`,
    userPrincipalName: `p${n}@example.com`,
    email: `Person.${n}@example.org`,
    userRole: 'user',
  }));

describe('destinations', () => {
  let world, destinations;
  const to = (lane, hook?) => destinations.of({ lane, isHeld: () => true }, hook, false);
  const direct = (person, hook?) => to(directLane({ memberOf: world.alerts.id, person }), hook);
  const tell = async (person) => (await direct(person)).post(HELLO, undefined);
  const chatOf = (person) => world.teams.workspace.personalChatOf(person);
  const names = async (people) => (await to(world.alerts.id)).mentionsOf(people);

  beforeEach(async () => {
    world = await World.start();
    await world.addHook();
    const { clock, service, teams } = world;
    const { store } = service;
    const agent = new Agent();
    const outbound = outboundThrough(agent);
    const pacer = new Pacer(store.budgets, clock, () => undefined);
    onCleanup(() => pacer.idle().then(() => agent.destroy()));
    const connector = new Connector({
      appId: APP_ID,
      token: teams.botToken,
      outbound,
      isTrusted: () => true,
      pace: (_, send) => send(),
    });
    destinations = new Destinations({ store, connector, outbound, pacer, clock });
  });
  const lookUps = () => world.calls.filter(({ kind }) => kind.startsWith('member')).length;

  describe('a personal chat', () => {
    it('is found by any of the person’s ids, and takes posts and edits', async () => {
      for (const who of ['TeamMate@Example.com', teammate.aadObjectId]) await tell(who);
      const { threadId, activityId } = await tell(teammate.id);
      const chat = await direct(teammate.id);
      await chat.edit(threadId, activityId, textMessage('Changed'));

      assert.equal(chat.conversationId, chatOf(teammate).id);
      assert.deepEqual(
        world.messages(chatOf(teammate)).map(({ content }) => content.text),
        ['Hello', 'Hello', 'Changed'],
      );
      assert.equal(lookUps(), 3);
    });

    it('is found by an e-mail address on a later page of the roster', async () => {
      const people = (world.alerts.members = crowd(1200));
      await tell('person.1100@example.org');
      assert.equal(world.messages(chatOf(people[1100])).length, 1);
    });

    it('is closed to an outsider, and within a minute to someone who has left', async () => {
      await assert.rejects(
        tell(outsider.userPrincipalName),
        /outsider@example.com is not a member/,
      );
      await tell(teammate.userPrincipalName);
      world.alerts.members = [member];
      world.clock.advance(MINUTE);
      await assert.rejects(tell(teammate.userPrincipalName), NotAMember);
    });

    for (const why of ['notInstalled', 'blocked']) {
      it(`is refused for good when it is ${why}`, async () => {
        const allow = world.teams.connector.refuseChat(teammate, why);
        await assert.rejects(
          tell(teammate.id),
          (error) => error instanceof ChatRefused && classifyError(error) === 'fail',
        );
        allow();
        await tell(teammate.id);
      });
    }

    it('leaves passing errors and a card’s own faults as they are', async () => {
      for (const [kind, status] of [
        ['member', 502],
        ['chat', 429],
        ['send', 400],
        ['send', 413],
      ]) {
        world.teams.connector.fault = (call) => (call.kind === kind ? { status } : undefined);
        await assert.rejects(tell(teammate.id), { name: 'Refusal', status });
      }
    });

    it('is open only to the hook’s maker once the channel is gone', async () => {
      const madeBy = ({ aadObjectId }) => ({ creatorId: aadObjectId });
      await world.teams.client.channelEvent('channelDeleted', world.alerts);
      world.teams.workspace.rooms.delete(world.alerts.id);
      assert.equal(
        (await direct(member.aadObjectId, madeBy(member))).conversationId,
        chatOf(member).id,
      );
      await assert.rejects(direct(teammate.aadObjectId, madeBy(member)), NotAMember);
      await assert.rejects(direct(outsider.aadObjectId, madeBy(outsider)), NotAMember);

      await world.teams.client.uninstall(world.general);
      world.teams.workspace.rooms.delete(world.general.id);
      assert.equal(
        (await direct(teammate.aadObjectId, madeBy(teammate))).conversationId,
        chatOf(teammate).id,
      );
    });
  });

  describe('mentions', () => {
    it('get display names and ids that Teams resolves, and are looked up once', async () => {
      world.alerts.members = [member, ...crowd(1)];
      const people = [
        'MEMBER@example.com',
        'person.0@example.org',
        'nobody@example.com',
        'tag:On call:MjQz',
      ];
      assert.deepEqual(await names(people), [
        { id: 'MEMBER@example.com', name: 'Member' },
        { id: 'p0@example.com', name: 'Person 0' },
        { id: 'nobody@example.com', name: 'nobody@example.com' },
        { id: 'MjQz', name: 'On call', type: 'tag' },
      ]);
      const before = lookUps();
      await names(people);
      assert.equal(lookUps(), before);
    });

    it('of fifty people take one call', async () => {
      const people = (world.alerts.members = crowd(50));
      assert.deepEqual(
        await names(people.map(({ aadObjectId }) => aadObjectId)),
        people.map(({ aadObjectId, name }) => ({ id: aadObjectId, name })),
      );
      assert.equal(lookUps(), 1);
    });

    it('show the address when Teams fails or is slow', async () => {
      const unnamed = (who) => [{ id: who, name: who }];
      world.teams.connector.fault = () => ({ status: 502 });
      assert.deepEqual(await names([member.id]), unnamed(member.id));

      let answer;
      world.teams.connector.fault = () => new Promise((resolve) => (answer = resolve));
      assert.deepEqual(await names([teammate.id]), unnamed(teammate.id));
      answer();
    });

    it('leave out the tags that Teams would refuse', async () => {
      const tags = Array.from({ length: 12 }, (_, n) => `tag:T${n}:id${n}`);
      assert.equal((await names([...tags, member.id])).length, 11);
      assert.deepEqual(await (await direct(member.id)).mentionsOf(tags), []);
    });

    it('of tags are taken only in a channel, and only ten at once', async () => {
      const tagging = (count) => {
        const entities = Array.from({ length: count }, (_, n) => ({
          type: 'mention',
          text: `<at>T${n}</at>`,
          mentioned: { id: `id${n}`, name: `T${n}`, type: 'tag' },
        }));
        const body = entities.map(({ text }) => ({ type: 'TextBlock', text }));
        return cardMessage(
          { type: 'AdaptiveCard', version: '1.5', body, msteams: { entities } },
          'Tags',
        );
      };
      const channel = await to(world.alerts.id);
      await channel.post(tagging(10), undefined);
      await assert.rejects(channel.post(tagging(11), undefined), { status: 400 });
      await assert.rejects((await direct(member.id)).post(tagging(1), undefined), { status: 400 });
    });
  });
});
