import assert from 'node:assert/strict';
import { structuredEvent } from '../../../src/http/cloud-events.js';
import { withoutHookUrls } from '../../../src/formats/hook-urls.js';
import { World } from '../../support/world.js';

describe('what services need of a hook’s URL', () => {
  let world, hook;
  beforeEach(async () => {
    world = await World.start();
    hook = await world.addHook();
  });

  it('echoes Event Grid’s validation code, and posts nothing', async () => {
    const eventType = 'Microsoft.EventGrid.SubscriptionValidationEvent';
    const { text } = await world.post(hook, [{ eventType, data: { validationCode: 'c-1' } }]);
    assert.deepEqual(JSON.parse(text), { validationResponse: 'c-1' });
    assert.deepEqual(await world.log(hook), []);
    assert.equal((await world.post(hook, { data: { validationCode: 'c-1' } })).text, '1');
  });

  it('consents to CloudEvents, but not to a browser', async () => {
    const headers = { 'WebHook-Request-Origin': 'eventgrid.azure.net', Origin: 'https://a.test' };
    const answer = await fetch(hook.url, { method: 'OPTIONS', headers });
    assert.equal(answer.headers.get('webhook-allowed-origin'), 'eventgrid.azure.net');
    assert.ok(![...answer.headers.keys()].some((name) => name.startsWith('access-control')));
    assert.equal((await fetch(`${hook.url}0`, { method: 'OPTIONS', headers })).status, 404);
  });

  it('takes a CloudEvent in binary mode for the structured one', async () => {
    const headers = {
      'ce-specversion': '1.0',
      'ce-type': 'order.paid',
      'ce-subject': 'caf%C3%A9 5%',
    };
    const read = (body) =>
      JSON.parse(String(structuredEvent({ headers }, Buffer.from(body))?.bytes));
    const event = { specversion: '1.0', type: 'order.paid', subject: 'café 5%' };
    assert.deepEqual(read('\uFEFF{"total":5}'), { ...event, data: { total: 5 } });
    assert.deepEqual(read('1,"type":"x"'), { ...event, data: '1,"type":"x"' });
    assert.deepEqual(read([0x89, 0, 1]), { ...event, data_base64: 'iQAB' });
    const own = { ...headers, 'ce-id': '1', 'ce-source': '/shop' };
    assert.match(JSON.stringify(await world.deliver(hook, '', own)), /order\.paid/);
  });

  it('answers Discord’s clients as Discord does', async () => {
    const url = hook.url.replace('/hook/', '/api/webhooks/1/');
    assert.equal((await world.post({ url }, { content: 'a' })).status, 204);
    for (const base of [url, hook.url]) {
      const { text } = await world.post({ url: `${base}?wait=true` }, { content: 'a' });
      assert.match(JSON.parse(text).id, /^\d+$/);
    }
    assert.match(String(withoutHookUrls(url, url)), /webhooks\/1\/REDACTED$/);
  });
});
