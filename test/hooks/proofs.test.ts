import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { request } from 'node:http';
import { Webhook } from 'standardwebhooks';
import { World } from '../support/world.js';

const hub = (secret, body) => `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`;
const HEADERS = {
  github: (secret, body) => ({ 'X-Hub-Signature-256': hub(secret, body) }),
  jira: (secret, body) => ({ 'X-Hub-Signature': hub(secret, body) }),
  gitlab: (secret) => ({ 'X-Gitlab-Token': Buffer.from(secret).toString('latin1') }),
  'azure-devops': (secret) => ({
    Authorization: `Basic ${Buffer.from(`anyone:${secret}`).toString('base64')}`,
  }),
  cloudevents: (secret) => ({ Authorization: `Bearer ${secret}` }),
};
const standard = (secret, body, id = 'm1') => ({
  'webhook-id': id,
  'webhook-timestamp': String(Math.floor(Date.now() / 1000)),
  'webhook-signature': new Webhook(secret).sign(id, new Date(), body),
});

describe('a service’s own proof', () => {
  let world, hook;
  beforeEach(async () => {
    world = await World.start();
    hook = await world.addHook();
  });
  const require = (fields?) => world.api('PUT', `/hooks/${hook.id}/signing-secret`, fields);
  const status = async (body, headers?) => (await world.post(hook, body, headers)).status;

  it('is the only one that passes once its scheme is named', async () => {
    const secret = 'It is: a secret';
    for (const scheme of Object.keys(HEADERS)) {
      await require({ scheme, secret: `${secret}\n` });
      for (const [sender, headers] of Object.entries(HEADERS))
        assert.equal(await status(scheme, headers(secret, scheme)), sender === scheme ? 200 : 401);
      const wrong = await world.post(hook, scheme, HEADERS[scheme]('another', scheme));
      assert.equal(wrong.status, 401);
      assert.match(wrong.text, /does not match|not the hook’s secret/);
      assert.match((await world.post(hook, scheme)).text, /the request has none/);
      assert.deepEqual((await world.api('GET', `/hooks/${hook.id}`)).body.proof, { scheme });
    }
    assert.equal((await world.log(hook)).length, 5);
    assert.ok(!world.traces().includes(secret));
    await world.api('DELETE', `/hooks/${hook.id}/signing-secret`);
    assert.equal(await status('open'), 200);
  });

  it('passes for a secret with no scheme, but cannot be made of an overheard post', async () => {
    const { secret } = (await require()).body;
    for (const [sender, headers] of Object.entries(HEADERS))
      assert.equal(await status(sender, headers(secret, sender)), 200, sender);
    const overheard = standard(secret, 'a');
    const mac = Buffer.from(overheard['webhook-signature'].slice(3), 'base64').toString('hex');
    const signedText = `m1.${overheard['webhook-timestamp']}.a`;
    assert.equal(await status(signedText, { 'X-Hub-Signature-256': `sha256=${mac}` }), 401);
    await require({ scheme: 'standard-webhooks', secret });
    assert.equal(await status('a', HEADERS.github(secret, 'a')), 401);
  });

  it('is either of GitLab’s two', async () => {
    const { secret } = (await require({ scheme: 'gitlab' })).body;
    assert.equal(await status('a', standard(secret, 'a')), 200);
    await require({ scheme: 'gitlab', secret: 'пароль' });
    assert.equal(await status('b', { ...standard(secret, 'b'), ...HEADERS.gitlab('пароль') }), 200);
  });

  it('posts a signed body once, whatever its unsigned ids say', async () => {
    await require({ scheme: 'github', secret: 's' });
    for (const id of ['1', '2'])
      await status('a', { ...HEADERS.github('s', 'a'), 'X-GitHub-Delivery': id, 'webhook-id': id });
    assert.equal((await world.log(hook)).length, 1);
  });

  it('is refused before the body comes, where none is needed', async () => {
    await require({ scheme: 'gitlab', secret: 's' });
    const headers = { 'content-length': 1000, ...HEADERS.gitlab('wrong') };
    const call = request(hook.url, { method: 'POST', headers });
    const answered = new Promise((resolve) => call.on('response', (it) => resolve(it.statusCode)));
    call.on('error', () => undefined).flushHeaders();
    assert.equal(await answered, 401);
    call.destroy();
  });

  it('says what is wrong with a request for one', async () => {
    for (const [fields, cause] of [
      [{ secret: 'plain' }, /secret: must be whsec_/],
      [{ scheme: 'gitea' }, /scheme: must be one of/],
      [{ scheme: 'github', secret: ' ' }, /secret: must be one line/],
      [{ scheme: 'sns' }, /topicArns: must name a topic/],
      [{ scheme: 'sns', topicArns: ['alarms'] }, /topicArns.0: must be a topic’s ARN/],
    ] as const)
      assert.match((await require(fields)).body.error.message, cause);
  });
});
