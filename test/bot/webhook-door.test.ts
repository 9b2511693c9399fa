import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { wordsOf } from '../support/cards.js';
import { World } from '../support/world.js';

const ORDERS = Buffer.from('the secret of the orders webhook').toString('base64');
const OTHER = Buffer.from('the secret of some other webhook').toString('base64');
// Odd spacing and an escape: signing the parsed and rewritten JSON would not match.
const BODY =
  '{ "type":"message",  "id":"1", "text":"<at>Orders</at> help", "locale":"caf\\u00e9",\n"recipient":null, "entities":null, "conversation":{"id":"19:a;messageid=1"} }';

const hmac = (secret, body = BODY) =>
  createHmac('sha256', Buffer.from(secret, 'base64')).update(body).digest('base64');
const start = () =>
  World.start(
    { HOOKLINE_OUTGOING_SECRET_ORDERS: ORDERS, HOOKLINE_OUTGOING_SECRET_ON_CALL: OTHER },
    { install: false },
  );
const call = (world, name, authorization, body = BODY) =>
  fetch(`${world.url}/api/outgoing/${name}`, {
    method: 'POST',
    headers: authorization ? { authorization } : {},
    body,
  });

describe('the webhook door', () => {
  it('answers in the response, under each name’s own secret', async () => {
    const world = await start();
    for (const [name, secret] of [
      ['ORDERS', ORDERS],
      ['on-call', OTHER],
    ]) {
      const response = await call(world, name, `hmac ${hmac(secret)}`);
      assert.match(wordsOf(await response.json()), /What I can do/);
    }
    assert.deepEqual(world.calls, []);
  });

  it('gives 401 before parsing, and logs why', async () => {
    const world = await start();
    const attempts = [
      ['orders', undefined, /no Authorization header/],
      ['orders', `Bearer ${hmac(ORDERS)}`, /does not read "HMAC/],
      ['orders', 'HMAC abc', /not 32 bytes/],
      ['orders', `HMAC ${hmac(OTHER)}`, /does not match/],
      ['nobody', `HMAC ${hmac(ORDERS)}`, /HOOKLINE_OUTGOING_SECRET_/],
    ];
    for (const [name, authorization, reason] of attempts) {
      assert.equal((await call(world, name, authorization, 'not JSON')).status, 401);
      assert.match(world.logLines.at(-1).reason, reason);
    }
    assert.ok(!world.traces().includes(ORDERS));
  });

  it('does not run a replayed activity, even after a restart', async () => {
    const world = await start();
    const replay = async () =>
      wordsOf(await (await call(world, 'orders', `HMAC ${hmac(ORDERS)}`)).json());
    const answers = await Promise.all([replay(), replay()]);
    assert.equal(answers.filter((words) => words.includes('What I can do')).length, 1);
    await world.restart();
    assert.match(await replay(), /already handled/);
  });

  it('learns nothing from a webhook, and manages no hooks through it', async () => {
    const world = await start();
    assert.match(wordsOf(await world.askWebhook('hook add CI')), /Ask the Hookline bot/);
    assert.deepEqual((await world.api('GET', '/channels')).body.items, []);
  });
});
