import assert from 'node:assert/strict';
import JSON5 from 'json5';
import { cleanText } from '../../src/bot/clean-text.js';
import { signBody } from '../../src/net/signature.js';
import { wordsOf } from '../support/cards.js';
import { World } from '../support/world.js';
import { corpusFiles } from './corpus.js';

/** Sends a recorded activity to the bot, with the local Teams in place of its serviceUrl. */
async function replay(recorded) {
  const world = await World.start({ HOOKLINE_ALLOWED_TENANTS: '*' }, { install: false });
  world.teams.connector.fault = () => ({ status: 201, body: { id: '1' } });
  const frame = world.teams.client.activity({ room: world.general });
  const channelData = { tenant: frame.channelData.tenant, ...recorded.channelData };
  const activity = { ...frame, ...recorded, channelData, serviceUrl: frame.serviceUrl };
  assert.equal((await world.teams.client.toBot(activity)).status, 200);
  assert.deepEqual(
    world.logLines.filter(({ level }) => level === 'error'),
    [],
  );
  return { world, activity };
}

describe('recorded messages', () => {
  for (const { name, text } of corpusFiles('outgoing')) {
    it(`${name} is cleaned, and answered alike through both doors`, async () => {
      const recorded = JSON.parse(text);
      const clean = cleanText(recorded).text;
      assert.match(clean, /^\S(.*\S)?$/s);
      assert.doesNotMatch(clean, /<\/?\w+>|&nbsp;|\u00a0/);

      const { world } = await replay(recorded);
      const headers = { authorization: signBody(text, world.teams.client.webhookSecret) };
      const response = await fetch(`${world.url}/api/outgoing/webhook`, {
        method: 'POST',
        headers,
        body: text,
      });
      const answer = wordsOf(await response.json());
      assert.ok(answer.includes(clean.replace(/\s+/g, ' ').slice(0, 30)), answer);
      assert.deepEqual(
        world.calls.map(({ activity }) => wordsOf(activity)),
        [answer],
      );
    });
  }
});

describe('recorded events', () => {
  for (const { name, text } of corpusFiles('activity')) {
    it(`${name} is handled, and its conversation learnt`, async () => {
      const { world, activity } = await replay(JSON5.parse(text));
      const { channel, eventType } = activity.channelData;
      const id = channel?.id ?? activity.conversation.id.split(';')[0];
      const place = (await world.api('GET', '/channels')).body.items.find((item) => item.id === id);
      assert.equal(Boolean(place.goneReason), /Deleted$/.test(eventType));
      if (channel?.name) assert.equal(place.name, channel.name);
    });
  }
});
