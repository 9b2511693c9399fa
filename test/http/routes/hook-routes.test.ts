import assert from 'node:assert/strict';
import { sql } from 'kysely';
import { IncomingWebhook } from 'ms-teams-webhook';
import { cardOf, wordsOf } from '../../support/cards.js';
import { World } from '../../support/world.js';

describe('POST /hook/{token}', () => {
  it('answers exactly 1, with the message’s id in a header', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    const { status, text, id } = await world.post(hook, { text: 'Hello **there**' });
    assert.deepEqual([status, text], [200, '1']);
    const [logged] = await world.drained(hook);
    assert.deepEqual([logged.id, logged.status], [id, 'delivered']);

    const [{ content }] = world.messages();
    assert.deepEqual(
      [content.summary, content.text, content.attachments.length],
      ['Hello there', undefined, 1],
    );
    assert.equal(wordsOf(content), 'CI\nHello there');
  });

  it('takes an Adaptive Card bare or in its envelope', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    const content = {
      type: 'AdaptiveCard',
      version: '1.4',
      body: [{ type: 'TextBlock', text: 'Mine' }, { type: 'Badge' }],
    };
    await world.deliver(hook, content);
    const attachments = [
      { contentType: 'application/vnd.microsoft.card.adaptive', contentUrl: null, content },
    ];
    const messages = await world.deliver(hook, { type: 'message', attachments });
    const expected = { ...content, msteams: { width: 'Full' } };
    assert.deepEqual(messages.map(cardOf), [expected, expected]);
  });

  it('answers at the paths that shoutrrr, Apprise and Argo CD insist on', async () => {
    const world = await World.start();
    const token = (await world.addHook()).url.slice(-32);
    const uuid = '00000000-0000-0000-0000-000000000000';
    const paths = [
      `/webhookb2/${uuid}@${uuid}/IncomingWebhook/TOKEN/${uuid}`,
      '/workflows/hookline/triggers/manual/paths/invoke?api-version=2016-06-01&sig=TOKEN',
      '/powerautomate/automations/direct/workflows/hookline/triggers/manual/paths/invoke?sig=TOKEN',
      '/powerautomate/TOKEN',
    ];
    for (const path of paths) {
      const status = async (secret) =>
        (await world.post({ url: world.url + path.replace('TOKEN', secret) }, 'a')).status;
      assert.deepEqual([await status(token), await status('0'.repeat(32))], [200, 404], path);
    }
  });

  it('takes what the ms-teams-webhook package sends', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    const sender = new IncomingWebhook(hook.url);
    await sender.send({
      '@type': 'MessageCard',
      summary: 'A card',
      sections: [{ text: 'Its text' }],
    });
    await sender.sendText('Plain text');
    await world.drained(hook);
    assert.deepEqual(world.messages().map(wordsOf), ['CI\nIts text', 'CI\nPlain text']);
  });

  it('refuses what it cannot post, and says why', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    const refusal = async (...request) => {
      const { status, text } = await world.post(...request);
      return `${status} ${text}`;
    };
    assert.equal(
      await refusal(hook, { '@type': 'MessageCard', text: ' ' }),
      '400 Summary or Text is required.',
    );
    assert.match(await refusal(hook, '{"text": '), /^400 .*JSON/);
    assert.match(await refusal(hook, { text: 'x'.repeat(1024 * 1024) }), /^413 .*1 MB/);
    assert.match(await refusal({ url: `${hook.url}0` }, { text: 'x' }), /^404 No hook/);
    assert.deepEqual(await world.log(hook), []);
  });

  it('answers 503 with Retry-After while the store cannot be written', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    await sql`pragma query_only = on`.execute(world.service.store.database.sql);
    const { status, headers } = await world.post(hook, { text: 'x' });
    assert.deepEqual([status, headers.get('retry-after')], [503, '5']);
    await sql`pragma query_only = off`.execute(world.service.store.database.sql);
    assert.equal((await world.deliver(hook, { text: 'y' })).length, 1);
  });
});
