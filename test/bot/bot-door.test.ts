import assert from 'node:assert/strict';
import { generateKeyPair, SignJWT, UnsecuredJWT, decodeJwt } from 'jose';
import sinon from 'sinon';
import { TENANT_ID } from '../../src/sandbox/teams/workspace.js';
import { cardOf, wordsOf } from '../support/cards.js';
import { onCleanup } from '../support/cleanup.js';
import { World } from '../support/world.js';

const help = (world, fields = {}) => ({
  ...world.teams.client.activity({ room: world.general }),
  type: 'message',
  text: 'help',
  ...fields,
});

async function send(world, body, token) {
  const headers = token ? { authorization: `Bearer ${token}` } : {};
  return (
    await fetch(`${world.url}/api/messages`, {
      method: 'POST',
      headers,
      body: JSON.stringify(body),
    })
  ).status;
}

describe('the bot door', () => {
  it('answers help with the same card as the webhook door', async () => {
    const world = await World.start();
    const card = cardOf(await world.ask('help'));
    assert.deepEqual(card, cardOf(await world.askWebhook('help')));
    assert.match(JSON.stringify(card), /hook add <name>/);
  });

  it('gives 401 for every kind of bad token, and does nothing', async () => {
    const quiet = sinon.stub(console, 'error');
    onCleanup(() => quiet.restore());
    const world = await World.start({}, { install: false });
    const activity = help(world);
    const sign = (claims) =>
      world.teams.identity.sign({ serviceurl: activity.serviceUrl, ...claims });
    const claims = decodeJwt(await sign({}));
    const forge = async (kid) =>
      new SignJWT(claims)
        .setProtectedHeader({ alg: 'RS256', kid })
        .sign((await generateKeyPair('RS256')).privateKey);
    const tokens = {
      missing: undefined,
      garbage: 'not.a.jwt',
      unsigned: new UnsecuredJWT(claims).encode(),
      forged: await forge('local-teams'),
      'unknown key': await forge('other'),
      expired: await sign({ exp: Math.floor(Date.now() / 1000) - 600 }),
      everlasting: await sign({ exp: undefined }),
      'other audience': await sign({ aud: 'another-bot' }),
      'other issuer': await sign({ iss: `https://sts.windows.net/${TENANT_ID}/` }),
      'other serviceUrl': await sign({ serviceurl: 'https://smba.trafficmanager.net/amer/' }),
    };
    for (const [name, token] of Object.entries(tokens))
      assert.equal(await send(world, activity, token), 401, name);
    assert.equal(await send(world, {}, undefined), 401);
    assert.equal(await send(world, { ...activity, channelId: 'AseChannel' }, await sign({})), 401);
    assert.deepEqual(world.calls, []);
    assert.equal(await send(world, activity, await sign({})), 200);
  });

  it('gives 400 for a signed body that is no activity', async () => {
    const world = await World.start();
    assert.equal((await world.teams.client.toBot(help(world, { type: undefined }))).status, 400);
  });

  it('serves only its own tenant, unless others are listed', async () => {
    const foreign = (world) => help(world, { channelData: { tenant: { id: 'OTHER' } } });
    const own = await World.start({}, { install: false });
    assert.equal((await own.teams.client.toBot(foreign(own))).status, 403);
    assert.deepEqual((await own.api('GET', '/channels')).body.items, []);

    const open = await World.start({ HOOKLINE_ALLOWED_TENANTS: 'other' }, { install: false });
    assert.equal((await open.teams.client.toBot(foreign(open))).status, 200);
  });

  it('sends nothing to a serviceUrl that is not trusted', async () => {
    const world = await World.start({ HOOKLINE_SERVICE_URLS: '' }, { install: false });
    assert.equal((await world.teams.client.toBot(help(world))).status, 403);
    assert.deepEqual(world.calls, []);
  });

  it('is not there without an app id', async () => {
    const world = await World.start({ MicrosoftAppId: '' }, { install: false });
    assert.equal(await send(world, help(world), undefined), 404);
  });

  it('runs a message once when Teams repeats it', async () => {
    const world = await World.start({}, { install: false });
    const activity = help(world);
    await Promise.all([world.teams.client.toBot(activity), world.teams.client.toBot(activity)]);
    assert.equal(world.messages(world.general).length, 1);
  });

  it('suggests the nearest command', async () => {
    const world = await World.start();
    assert.match(wordsOf(await world.ask('hlep')), /Did you mean “help”\?/);
    assert.match(wordsOf(await world.ask('hook lsit')), /Did you mean “hook list”\?/);
    assert.match(wordsOf(await world.ask('hook')), /“hook add <name>”.*“hook remove <name>”/);
    assert.match(wordsOf(await world.ask('weather')), /Say “help”/);
  });
});
