import assert from 'node:assert/strict';
import { wordsOf } from '../../support/cards.js';
import { World } from '../../support/world.js';

async function heard(url: string, init: RequestInit): Promise<string> {
  const response = await fetch(url, init);
  return `${response.status} ${await response.text()}`;
}

function post(payload: unknown, agent = 'curl/8.5.0'): RequestInit {
  return { method: 'POST', headers: { 'user-agent': agent }, body: JSON.stringify(payload) };
}

describe('what a sender hears', () => {
  it('is what ?answer= asks for', async () => {
    const { url } = await (await World.start()).addHook();
    assert.equal(await heard(`${url}?answer=ok`, post({ text: 'a' })), '200 ok');
    assert.equal(await heard(`${url}?answer=202`, post({ text: 'a' }, 'Grafana')), '202 ');
  });

  it('is 400 for a wrong answer or charset, with nothing stored', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    assert.match(await heard(`${hook.url}?answer=204`, post('a')), /^400 .*ok or 202/);
    assert.match(await heard(`${hook.url}?charset=klingon`, post('a')), /^400 .*charset/);
    assert.deepEqual(await world.log(hook), []);
  });

  it('is ok for the Slack notifiers of Alertmanager and Grafana alone', async () => {
    const { url } = await (await World.start()).addHook();
    const attachments = [{ title: '[FIRING:1] Disk', text: '', fallback: 'Disk', color: 'danger' }];
    const blocks = [{ type: 'section', text: { type: 'mrkdwn', text: '*Disk*' } }];
    for (const [payload, agent, expected] of [
      [{ channel: '#ops', username: 'Alertmanager', attachments }, 'Alertmanager/0.28.1', '200 ok'],
      [{ text: 'Disk', username: 'Grafana', attachments: [{ blocks }] }, 'Grafana', '200 ok'],
      [{ text: 'Disk' }, 'Grafana', '200 ok'],
      [{ attachments }, 'curl/8.5.0', '200 1'],
      [{ '@type': 'MessageCard', text: 'Disk' }, 'Grafana', '200 1'],
      [{ type: 'MessageCard', text: 'Disk' }, 'Alertmanager/0.28.1', '200 1'],
    ] as const)
      assert.equal(await heard(url, post(payload, agent)), expected, JSON.stringify(payload));
  });

  it('is an empty 200 for HEAD and GET of a live token, on every path', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    for (const path of [
      '/hook/TOKEN',
      '/powerautomate/TOKEN',
      '/webhookb2/a@b/IncomingWebhook/TOKEN/c',
      '/workflows/hookline/triggers/manual/paths/invoke?sig=TOKEN',
    ]) {
      for (const method of ['HEAD', 'GET']) {
        const at = (token: string): Promise<string> =>
          heard(world.url + path.replace('TOKEN', token), { method });
        assert.equal(await at(hook.url.slice(-32)), '200 ');
        assert.match(await at('0'.repeat(32)), /^404/);
      }
    }
    assert.deepEqual(await world.log(hook), []);
  });

  it('gives another site’s page no leave to post', async () => {
    const { url } = await (await World.start()).addHook();
    const { status, headers } = await fetch(url, {
      method: 'OPTIONS',
      headers: { origin: 'https://site.example', 'access-control-request-method': 'POST' },
    });
    assert.deepEqual([status, headers.get('access-control-allow-origin')], [405, null]);
  });
});

describe('?charset=', () => {
  it('names the body’s encoding', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    await heard(`${hook.url}?charset=cp1251`, { method: 'POST', body: Buffer.from([0xc4, 0xe0]) });
    await world.drained(hook);
    assert.deepEqual(world.messages().map(wordsOf), ['CI\nДа']);
  });
});
