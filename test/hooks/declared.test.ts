import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { readSettings } from '../../src/config/settings.js';
import { createLog } from '../../src/runtime/log.js';
import { loadConfig } from '../../src/service/config-file.js';
import { startService } from '../../src/service/service.js';
import { runSandbox } from '../support/browser.js';
import { onCleanup } from '../support/cleanup.js';
import { eventually } from '../support/eventually.js';
import { configWith } from '../support/files.js';
import { onBothEngines, postgresEnv } from '../support/postgres.js';
import { World } from '../support/world.js';

const TOKENS = { A: '1a'.repeat(16), B: '2b'.repeat(20) };
const at = (token) => ({ url: `http://host/hook/${token}` });
const A = at(TOKENS.A);
const TYPO = '19:typo@thread.tacv2';

async function declare(world, hooks, env = {}) {
  Object.assign(world.env, TOKENS, env, configWith(JSON.stringify({ hooks })));
  await world.restart();
  return (await world.api('GET', '/hooks')).body.items;
}

const entry = (room, fields = {}) => ({ name: 'CI', channelId: room.id, tokenEnv: 'A', ...fields });
const shown = (world, room?) => JSON.stringify(world.messages(room)).match(/post \d/g) ?? [];
const posts = (world, room?) => [...new Set(shown(world, room))];

onBothEngines('a declared hook', (envOf) => {
  it('keeps posts until the install, quietly, and then delivers them in order', async function () {
    const world = await World.empty(await envOf(this));
    const other = world.teams.workspace.addTeam('Databases');
    const routes = [{ channels: [world.alerts.id, other.id] }];
    const [hook] = await declare(world, [entry(world.alerts, { routes })]);
    assert.deepEqual([hook.status, hook.channelId], ['waiting', world.alerts.id]);
    assert.match(hook.statusReason, /wait until Hookline is installed/);
    for (const n of [1, 2, 3]) assert.equal((await world.post(A, `post ${n}`)).status, 200);
    world.clock.advance(30 * 3600_000);
    await world.service.idle();
    assert.deepEqual(await world.service.store.troubles.newlyLate(), []);
    assert.equal(await world.service.store.timers.ofHook('notice', hook.id), undefined);
    const log = await world.log(hook);
    assert.deepEqual(
      log.map(({ status, attempts }) => [status, attempts]),
      Array(6).fill(['queued', 0]),
    );

    await world.teams.client.install(world.general);
    await eventually(() => posts(world).length === 3);
    assert.deepEqual(posts(world), ['post 1', 'post 2', 'post 3']);
    const { body } = await world.api('GET', `/hooks/${hook.id}`);
    assert.deepEqual([body.status, body.teamName], ['active', 'Operations']);
    assert.ok(body.statusReason.includes(other.id));

    await world.teams.client.install(other);
    await world.drained(hook);
    assert.deepEqual(posts(world, other), ['post 1', 'post 2', 'post 3']);
    assert.equal(world.messages().length, 3);
    assert.ok(!world.traces().includes(TOKENS.A));
  });

  it('finds a channel that Teams never announced', async function () {
    const world = await World.start(await envOf(this));
    const quiet = world.teams.workspace.addChannel(world.general, 'Quiet');
    const [hook] = await declare(world, [entry(quiet)]);
    assert.equal((await world.deliver({ ...hook, ...A }, 'post 1')).length, 1);
  });

  it('stays itself through edits, and loses the fields that its entry does', async function () {
    const world = await World.start(await envOf(this));
    const proof = { scheme: 'github', secretEnv: 'SECRET' };
    const fields = { digest: false, expectEverySeconds: 600, buttons: { guests: false }, proof };
    const [hook] = await declare(world, [entry(world.alerts, fields)], { SECRET: 'sesame' });
    assert.equal((await world.post(A, 'post 1')).status, 401);
    const signature = `sha256=${createHmac('sha256', 'sesame').update('post 1').digest('hex')}`;
    await world.deliver({ ...hook, ...A }, 'post 1', {
      'x-hub-signature-256': signature,
      'hookline-key': 'k',
    });

    const [edited] = await declare(world, [entry(world.general, { name: 'Builds' })], {
      A: TOKENS.B,
    });
    const { id, name, digest, expectEverySeconds, buttons, signed } = edited;
    assert.deepEqual(
      [id, name, digest, expectEverySeconds, buttons.guests, signed],
      [hook.id, 'Builds', true, null, true, false],
    );
    assert.equal((await world.post(A, 'post 0')).status, 404);
    await world.deliver({ ...edited, ...at(TOKENS.B) }, 'post 2', { 'hookline-key': 'k' });
    await world.deliver({ ...edited, ...at(TOKENS.B) }, 'post 3');
    assert.deepEqual([posts(world), posts(world, world.general)], [['post 2'], ['post 3']]);
    const trail = await world.service.store.audit.list({ hookId: id, limit: 9 });
    assert.deepEqual(
      trail.map(({ action, by }) => `${action} by ${by.name}`),
      ['rotated', 'changed', 'created'].map((action) => `${action} by hookline.yaml`),
    );
  });

  it('takes what waits along when a mistyped channel is mended', async function () {
    const world = await World.start(await envOf(this));
    await declare(world, [entry({ id: TYPO })]);
    await world.post(A, 'post 1', { 'hookline-key': 'k' });
    const [hook] = await declare(world, [entry(world.alerts)]);
    assert.equal(hook.statusReason, null);
    await world.drained(hook);
    assert.deepEqual(posts(world), ['post 1']);
    await world.deliver({ ...hook, ...A }, 'post 2', { 'hookline-key': 'k' });
    assert.deepEqual(posts(world), ['post 2']);
  });

  it('loses nothing when it is removed while paused and not installed, and comes back', async function () {
    const world = await World.empty(await envOf(this));
    const [hook] = await declare(world, [entry(world.alerts, { paused: true })]);
    await world.post(A, 'post 1');
    await world.api('POST', `/hooks/${hook.id}/discard`);
    await world.post(A, 'post 2');
    await declare(world, []);
    assert.equal((await world.post(A, 'post 3')).status, 404);
    await world.teams.client.install(world.general);
    await eventually(() => posts(world).length === 1);
    assert.deepEqual(await declare(world, []), []);

    const [back] = await declare(world, [entry(world.alerts)]);
    assert.deepEqual([back.id, back.status], [hook.id, 'active']);
    await world.api('POST', `/hooks/${hook.id}/retry`);
    await world.deliver({ ...hook, ...A }, 'post 4');
    assert.deepEqual(posts(world), ['post 2', 'post 1', 'post 4']);
  });

  it('outlasts a start with no file, as from a container that lacks its mount', async function () {
    const world = await World.start(await envOf(this));
    await declare(world, [entry(world.alerts)]);
    delete world.env.HOOKLINE_CONFIG;
    await world.restart();
    assert.equal((await world.post(A, 'post 1')).status, 200);
  });

  it('is read-only in the API and in chat', async function () {
    const world = await World.start(await envOf(this));
    const [{ id }] = await declare(world, [entry(world.alerts)]);
    for (const request of [
      'PATCH ',
      'DELETE ',
      'POST /rotate',
      'PUT /signing-secret',
      'DELETE /signing-secret',
      'PUT /alertmanager-token',
      'DELETE /alertmanager-token',
    ]) {
      const [method, path] = request.split(' ');
      const { status, body } = await world.api(method, `/hooks/${id}${path}`, {});
      assert.equal(status, 409, request);
      assert.match(JSON.stringify(body), /hookline\.yaml/);
    }
    for (const text of ['hook rotate CI', 'hook remove CI'])
      assert.match(JSON.stringify(await world.ask(text)), /declared in hookline\.yaml/);
    assert.equal((await world.api('POST', `/hooks/${id}/test`)).status, 202);
    assert.match(JSON.stringify(await world.ask('hook mute CI 1h')), /muted/i);
    assert.equal((await world.post(A, 'post 1')).status, 200);
  });

  it('takes over neither the name nor the token of a hook made by hand', async function () {
    const world = await World.start(await envOf(this));
    const own = await world.addHook('CI');
    const hooks = await declare(world, [
      entry(world.alerts, { summary: "${'Designed'}" }),
      entry(world.general, { tokenEnv: 'B' }),
    ]);
    assert.deepEqual(hooks.map(({ tokenEnv }) => tokenEnv).sort(), ['A', 'B', null]);
    assert.ok(world.logLines.some(({ otherId }) => otherId === own.id));
    for (const hook of [own, A, at(TOKENS.B)]) await world.post(hook, 'post 1');
    for (const hook of hooks)
      assert.equal(
        (await world.log(hook))[0].summary,
        hook.tokenEnv === 'A' ? 'Designed' : 'post 1',
      );
    await assert.rejects(
      declare(world, [entry(world.alerts)], { A: own.url.split('/').at(-1) }),
      /A holds the token of “CI”.*made by hand/,
    );
  });

  it('stays itself when two entries trade their tokens', async function () {
    const world = await World.start(await envOf(this));
    const entries = [entry(world.alerts), entry(world.general, { name: 'Deploys', tokenEnv: 'B' })];
    const before = await declare(world, entries);
    assert.deepEqual(await declare(world, entries, { A: TOKENS.B, B: TOKENS.A }), before);
    assert.equal((await world.service.hooks.find(A.url)).name, 'Deploys');
  });
});

describe('declared hooks', () => {
  it('are made once by replicas that start together @extended', async function () {
    const world = await World.empty(await postgresEnv(this));
    const names = Array.from({ length: 300 }, (_, n) => `T${n}`);
    const hooks = names.map((name) => entry(world.alerts, { name, tokenEnv: name }));
    const tokens = Object.fromEntries(names.map((name, n) => [name, String(n).padStart(32, 'f')]));
    const env = { ...world.env, ...tokens, ...configWith(JSON.stringify({ hooks })) };
    const options = {
      settings: readSettings(env),
      config: loadConfig(env),
      log: createLog('silent'),
      botToken: world.teams.botToken,
    };
    const services = await Promise.all([1, 2, 3].map(() => startService(options)));
    for (const service of services) onCleanup(() => service.stop());
    assert.equal((await services[0].hooks.list()).length, 300);
    assert.equal((await services[0].store.audit.list({ limit: 1000 })).length, 300);
  });

  it('work in the sandbox, even under the name of its own hook', async () => {
    const { general } = await World.empty();
    const config = configWith(JSON.stringify({ hooks: [entry(general, { name: 'Demo' })] }));
    const { service, teams } = await runSandbox({ env: { ...TOKENS, ...config } });
    await fetch(`${service.url}/hook/${TOKENS.A}`, { method: 'POST', body: 'post 1' });
    await eventually(() => JSON.stringify(teams.workspace.messagesIn(general)).includes('post 1'));
  });
});
