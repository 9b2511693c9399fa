import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { HOUR } from '../../src/runtime/clock.js';
import { onBothEngines } from '../support/postgres.js';
import { summaries } from '../support/queueing.js';
import { World } from '../support/world.js';

const MONITOR = '461e8683-5575-4561-ac7f-899cc907d62a';

onBothEngines('a hook’s rules', (envOf) => {
  let world, hook;
  beforeEach(async function () {
    world = await World.start({ ...(await envOf(this)), HOOKLINE_ALLOWED_TENANTS: '*' });
    hook = await world.addHook();
  });
  const change = async (fields) => (await world.api('PATCH', `/hooks/${hook.id}`, fields)).body;
  const status = async (headers?, target = hook) => (await world.post(target, 'a', headers)).status;

  it('hold a paused hook’s posts while others pass, and count them once they go', async () => {
    assert.equal((await change({ paused: true })).status, 'paused');
    for (const text of ['a', 'b']) await world.post(hook, text);
    await world.deliver(await world.addHook('Other'), 'other');
    assert.deepEqual(
      [summaries(world), (await world.log(hook, '&status=queued')).map(({ status }) => status)],
      [['other'], ['queued', 'queued']],
    );
    await change({ paused: false });
    await world.drained(hook);
    assert.deepEqual(
      [summaries(world), (await change({})).traffic.reduce((sum, day) => sum + day.delivered, 0)],
      [['other', 'a', 'b'], 2],
    );
  });

  it('post nothing of a hook that is removed while paused', async () => {
    await change({ paused: true });
    await world.post(hook, 'a');
    await world.api('DELETE', `/hooks/${hook.id}`);
    await world.service.idle();
    assert.deepEqual(
      [summaries(world), (await world.service.store.queue.measure()).depth],
      [[], 0],
    );
  });

  it('let it expire, and keep a rotated URL alive for the stated time', async () => {
    await change({ expiresAt: new Date(world.clock.now() + 3 * HOUR).toISOString() });
    const { body: rotated } = await world.api('POST', `/hooks/${hook.id}/rotate`, {
      keepOldForHours: 1,
    });
    const both = async () => [await status(), await status({}, rotated)];
    assert.deepEqual(await both(), [200, 200]);
    world.clock.advance(2 * HOUR);
    assert.deepEqual(await both(), [404, 200]);
    world.clock.advance(2 * HOUR);
    assert.deepEqual(await both(), [404, 410]);
    await change({ expiresAt: null });
    assert.deepEqual(await both(), [404, 200]);
  });

  it('can require a Standard Webhooks signature, and post a replayed one once', async () => {
    const { secret } = (await world.api('PUT', `/hooks/${hook.id}/signing-secret`)).body;
    const signed = (body, age = 0) => {
      const time = String(Math.floor(Date.now() / 1000) - age);
      const signature = createHmac('sha256', Buffer.from(secret.slice(6), 'base64'))
        .update(`m1.${time}.${body}`)
        .digest('base64');
      return {
        'webhook-id': 'm1',
        'webhook-timestamp': time,
        'webhook-signature': `v1,${signature}`,
      };
    };
    assert.deepEqual(
      [await status(), await status(signed('other')), await status(signed('a', 600))],
      [401, 401, 401],
    );
    assert.deepEqual(
      [await status(signed('a')), await status({ ...signed('a'), 'Idempotency-Key': 'x' })],
      [200, 200],
    );
    assert.equal((await world.drained(hook)).length, 1);
    assert.ok(!world.traces().includes(secret.slice(6)));
    await world.api('DELETE', `/hooks/${hook.id}/signing-secret`);
    assert.equal(await status(), 200);
  });

  it('can require an Entra token from a listed application of its own tenant', async () => {
    await change({ senderAppIds: [MONITOR.toUpperCase()] });
    const as = async (claims) =>
      status({ authorization: `Bearer ${await world.teams.identity.entraToken(claims)}` });
    assert.deepEqual(
      [
        await status(),
        await as({ azp: MONITOR, aud: 'other' }),
        await as({ azp: MONITOR, scp: 'a' }),
      ],
      [401, 401, 401],
    );
    assert.deepEqual(
      [
        await as({ azp: 'other' }),
        await as({ azp: MONITOR, tid: 't', iss: `${world.teams.url}/t/v2.0` }),
      ],
      [403, 403],
    );
    assert.deepEqual([await as({ azp: MONITOR }), await as({ appid: MONITOR })], [200, 200]);
  });

  it('are refused when misspelt', async () => {
    assert.match((await change({ buttons: { singleuse: true } })).error.message, /singleuse/);
  });
});
