import assert from 'node:assert/strict';
import { MINUTE } from '../../../src/runtime/clock.js';
import { APP_ID } from '../../../src/sandbox/teams/identity.js';
import { PEOPLE, TENANT_ID } from '../../../src/sandbox/teams/workspace.js';
import { cardOf } from '../../support/cards.js';
import { World } from '../../support/world.js';

async function twoTeams() {
  const world = await World.start();
  const sales = world.teams.workspace.addTeam('Sales', [PEOPLE.member, PEOPLE.outsider]);
  await world.teams.client.install(sales);
  const hook = await world.addHook();
  const { id: messageId } = await world.post(hook, 'private');
  await world.drained(hook);
  return {
    world,
    sales,
    hook,
    messageId,
    signIn: (person, claims?) => world.teams.identity.signInToken(person, claims),
  };
}

async function dialogToken(world, room) {
  const offer = await world.ask('manage', { room });
  const { body } = await world.teams.client.press(offer, cardOf(offer).actions[0]);
  return new URLSearchParams(new URL(body.task.value.url).hash.slice(1)).get('token');
}

/** Calls every route about a hook or its team, and gives the statuses that came back. */
async function tryEverything({ world, hook, messageId }, token) {
  const aboutHook = world.service.host.routes.filter((route) => route.includes('/hooks/:id'));
  const teamId = encodeURIComponent(world.general.id);
  const calls = [
    ...aboutHook.map((route) =>
      route
        .replace(':id', hook.id)
        .replace(':messageId', messageId)
        .replace('/api/v1', '')
        .split(' '),
    ),
    ['GET', `/hooks?teamId=${teamId}`],
    ['GET', `/channels?teamId=${teamId}`],
    ['POST', '/hooks', { name: 'Mine', channelId: world.general.id }],
  ];
  assert.ok(calls.length > 12);
  const statuses = new Set();
  for (const [method, path, body] of calls)
    statuses.add((await world.api(method, path, body, token)).status);
  return [...statuses];
}

describe('the API for a signed-in person', () => {
  it('lets a member manage their team’s hooks, but set no Workflows URL', async () => {
    const { world, hook, signIn } = await twoTeams();
    const token = await signIn(PEOPLE.teammate);
    const list = async (query = '') =>
      (await world.api('GET', `/hooks${query}`, undefined, token)).body.items.map(({ id }) => id);
    assert.deepEqual(
      [await list(), await list(`?teamId=${encodeURIComponent(world.general.id)}`), await list()],
      [[], [hook.id], [hook.id]],
    );
    const created = await world.api(
      'POST',
      '/hooks',
      { name: 'Mine', channelId: world.alerts.id },
      token,
    );
    assert.deepEqual([created.status, created.body.createdBy], [201, 'Teammate']);
    assert.equal(
      (await world.api('POST', '/hooks', { name: 'Flow', workflowUrl: 'https://x.example' }, token))
        .status,
      403,
    );
  });

  it('shows and changes nothing for another team’s member, a guest, or another team’s dialog', async () => {
    const scene = await twoTeams();
    const { world, sales, hook, signIn } = scene;
    const before = await world.api('GET', '/hooks');
    const [outsider, salesDialog] = [
      await signIn(PEOPLE.outsider),
      await dialogToken(world, sales),
    ];
    assert.deepEqual(await tryEverything(scene, outsider), [404]);
    assert.deepEqual(await tryEverything(scene, salesDialog), [404]);
    assert.deepEqual(await tryEverything(scene, await signIn(PEOPLE.guest)), [403]);
    for (const token of [outsider, salesDialog])
      assert.deepEqual((await world.api('GET', '/hooks', undefined, token)).body.items, []);
    assert.deepEqual(await world.api('GET', '/hooks'), before);
    assert.equal((await world.post(hook, 'still works')).status, 200);
  });

  it('checks the sign-on token’s signature, issuer, audience, scope, tenant and lifetime', async () => {
    const { world, hook, signIn } = await twoTeams();
    const status = async (token) =>
      (await world.api('GET', `/hooks/${hook.id}`, undefined, token)).status;
    const wrong = [
      { iss: 'https://other.example' },
      { aud: 'other' },
      { aud: `api://host/not-${APP_ID}` },
      { scp: 'User.Read' },
      { scp: undefined },
      { tid: 'other', iss: `${world.teams.url}/other/v2.0` },
      { exp: 1 },
    ];
    for (const claims of wrong)
      assert.equal(await status(await signIn(PEOPLE.member, claims)), 401, JSON.stringify(claims));
    assert.equal(await status(`${(await signIn(PEOPLE.member)).slice(0, -6)}AAAAAA`), 401);
    assert.equal(
      await status(
        await signIn(PEOPLE.member, {
          aud: `api://host/botid-${APP_ID}`,
          iss: `https://sts.windows.net/${TENANT_ID}/`,
        }),
      ),
      200,
    );
  });

  it('ends a dialog’s token when its user leaves the team, or after half an hour', async () => {
    const { world, hook } = await twoTeams();
    const token = await dialogToken(world, world.general);
    const status = async () =>
      (await world.api('GET', `/hooks/${hook.id}`, undefined, token)).status;
    assert.equal(await status(), 200);
    assert.ok(!world.traces().includes(token));
    world.alerts.members = [];
    assert.equal(await status(), 404);
    world.clock.advance(31 * MINUTE);
    assert.equal(await status(), 401);
  });
});
