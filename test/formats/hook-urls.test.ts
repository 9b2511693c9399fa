import assert from 'node:assert/strict';
import { click, httpPost } from '../support/buttons.js';
import { wordsOf } from '../support/cards.js';
import { drawn } from '../support/drawn.js';
import { World } from '../support/world.js';

const tokenOf = ({ url }) => url.split('/').at(-1);

describe('a hook’s URL in a payload', () => {
  it('is in no card, summary or log, however it is spelt', async () => {
    const world = await World.start();
    const [hook, other] = [await world.addHook(), await world.addHook('Other')];
    const { url } = hook;
    const payloads = [
      { repository: 'shop/api', hook: { config: { url } } },
      { title: `${'x'.repeat(100)} ${url}`, text: `[here](${url}) and ${other.url}` },
      { text: `token ${tokenOf(hook)}`, [url]: encodeURIComponent(url) },
      JSON.stringify({ text: url }).replaceAll('/', '\\/'),
      { type: 'AdaptiveCard', actions: [{ type: 'Action.OpenUrl', title: 'Open', url }] },
      `https://h.example/workflows/1/triggers/manual/paths/invoke?api-version=1&sig=${tokenOf(other)}`,
      `https://h.example/webhookb2/a@b/IncomingWebhook/${tokenOf(other)}/c`,
    ];
    for (const payload of payloads) await world.post(hook, payload);
    const details = [];
    for (const { id } of await world.drained(hook))
      details.push((await world.api('GET', `/hooks/${hook.id}/messages/${id}`)).body);

    const seen = JSON.stringify([world.calls, details]);
    assert.equal(world.messages().length, payloads.length);
    assert.match(wordsOf(world.messages()[0]), /shop\/api/);
    for (const token of [hook, other].map(tokenOf)) assert.ok(!seen.includes(token.slice(0, 12)));
  });

  it('stays whole as the target of a button', async () => {
    const world = await World.start({ HOOKLINE_ACTION_ALLOW: '127.0.0.1' });
    const hook = await world.addHook();
    const potentialAction = [httpPost(hook.url, { body: '{"text":"pressed"}' })];
    await click(world, (await world.deliver(hook, { text: 'a', potentialAction }))[0]);
    assert.ok((await world.drained(hook)).some(({ summary }) => summary === 'pressed'));
  });

  it('is told from other services’ signed links', () => {
    const link = `https://files.example/a?sig=${'ab'.repeat(16)}`;
    assert.ok(JSON.stringify(drawn({ text: link }).card).includes(link));
  });
});
