import assert from 'node:assert/strict';
import { onBothEngines } from '../../support/postgres.js';
import { World } from '../../support/world.js';

describe('/api/v1/hooks', () => {
  it('needs the admin token, and is shut when none is set', async () => {
    assert.equal(
      (await (await World.start()).api('GET', '/hooks', undefined, 'wrong')).status,
      401,
    );
    const shut = await World.start({ HOOKLINE_ADMIN_TOKEN: '' });
    for (const token of ['', 'undefined'])
      assert.equal((await shut.api('GET', '/hooks', undefined, token)).status, 401);
  });

  it('makes a hook for a channel that nobody has spoken in, and shows its URL only then', async () => {
    const world = await World.start({ HOOKLINE_PUBLIC_URL: 'https://hooks.example.com/' });
    const { url, ...hook } = await world.addHook();
    assert.match(url, /^https:\/\/hooks\.example\.com\/hook\/\w{32}$/);
    assert.equal(hook.channelName, 'Alerts');
    assert.deepEqual((await world.api('GET', '/hooks')).body.items, [hook]);
  });

  it('names what is wrong with a request', async () => {
    const world = await World.start();
    const refusals = [
      [{ channelId: world.alerts.id }, 400, /name/],
      [{ name: ' ', channelId: world.alerts.id }, 400, /1 to 64 characters/],
      [{ name: 'CI', channelId: '19:nowhere' }, 404, /channelId/],
    ];
    for (const [request, status, cause] of refusals) {
      const answer = await world.api('POST', '/hooks', request);
      assert.equal(answer.status, status);
      assert.match(answer.body.error.message, cause);
    }
  });

  it('pages the message log, newest first', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    for (const text of ['1', '2', '3']) await world.post(hook, { text });
    const page = async (query) =>
      (await world.api('GET', `/hooks/${hook.id}/messages?limit=2${query}`)).body;
    const first = await page('');
    const second = await page(`&cursor=${first.next}`);
    assert.deepEqual(
      [...first.items, ...second.items].map(({ summary }) => summary),
      ['3', '2', '1'],
    );
    assert.equal(second.next, null);
  });
});

onBothEngines('the list of hooks', (envOf) => {
  it('comes in pages with a limit, and whole without', async function () {
    const world = await World.start(await envOf(this));
    const chat = world.teams.workspace.addGroupChat('On call');
    await world.teams.client.install(chat);
    for (const name of ['b', 'Émile 1', 'A', 'c']) await world.addHook(name);
    await world.deliver(await world.addHook('B', chat), 'counted');
    const list = async (query = '') => (await world.api('GET', `/hooks?${query}`)).body;
    const whole = await list();
    assert.deepEqual(Object.keys(whole), ['items']);
    assert.deepEqual(
      whole.items
        .filter(({ traffic }) => traffic.some(({ delivered }) => delivered))
        .map(({ name }) => name),
      ['B'],
    );

    const first = await list('limit=2');
    await world.api('DELETE', `/hooks/${first.items[1].id}`);
    const second = await list(`limit=2&cursor=${first.next}`);
    const third = await list(`limit=2&cursor=${second.next}`);
    assert.deepEqual([...first.items, ...second.items, ...third.items], whole.items);
    assert.equal(third.next, null);
    for (const query of ['limit=0', 'limit=x', 'cursor=AAAA'])
      assert.equal((await list(query)).error.code, 'bad-request');
  });
});
