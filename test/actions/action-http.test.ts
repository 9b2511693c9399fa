import assert from 'node:assert/strict';
import { targetRequest } from '../../src/actions/target-request.js';
import { buttonsOf, click } from '../support/buttons.js';
import { problemsOf, shownBy } from '../support/card-parser.js';
import { cardOf } from '../support/cards.js';
import { drawn } from '../support/drawn.js';
import { startServer } from '../support/server.js';
import { World } from '../support/world.js';

const http = (url: string, fields = {}): object => ({
  type: 'Action.Http',
  title: 'Approve',
  method: 'POST',
  url: `${url}/SECRET-PATH`,
  headers: [{ name: 'X-Key', value: 'SECRET-KEY' }],
  body: 'SECRET-BODY',
  ...fields,
});

const everywhere = (action: object): object => ({
  type: 'AdaptiveCard',
  version: '1.0',
  autoInvokeAction: action,
  body: [
    { type: 'Container', selectAction: action, items: [{ type: 'TextBlock', text: 'Deploy?' }] },
    { type: 'ActionSet', actions: [action] },
  ],
  actions: [
    { type: 'Action.Submit', title: 'Send', fallback: action },
    { type: 'Action.ShowCard', title: 'More', card: { type: 'AdaptiveCard', actions: action } },
  ],
});

describe('an Action.Http', () => {
  it('calls its target with the inputs in its address, headers and body', async () => {
    const world = await World.start({ HOOKLINE_ACTION_ALLOW: '127.0.0.1' });
    const target = await startServer(() => ({}));
    const action = http('', {
      method: 'put',
      url: `${target.url}/a?why={{why.value}}`,
      headers: { 'X-Why': '{{why.value}}' },
      body: '{"why":"{{Why.value}}"}',
    });
    const [message] = await world.deliver(await world.addHook(), {
      type: 'AdaptiveCard',
      body: [
        { type: 'Input.Text', id: 'why', label: 'Why', isRequired: true, errorMessage: 'Say why' },
      ],
      actions: [action],
    });
    assert.deepEqual(
      [shownBy(cardOf(message)), problemsOf(cardOf(message))],
      [['Why', '[Approve]'], []],
    );
    assert.match(await click(world, message), /“Why” is required/);
    assert.equal(await click(world, message, { inputs: { why: 'a&"b' } }), 'Done.');
    const [{ method, url, headers, body }] = target.requests;
    assert.deepEqual(
      [method, url, headers['x-why'], body],
      ['PUT', '/a?why=a%26%22b', 'a&"b', '{"why":"a&\\"b"}'],
    );
  });

  it('is a button wherever it sits, and shows nothing of its call', async () => {
    const world = await World.start();
    const [message] = await world.deliver(
      await world.addHook(),
      everywhere(http('https://x.example')),
    );
    assert.deepEqual([buttonsOf(message).length, cardOf(message).version], [5, '1.4']);
    assert.doesNotMatch(JSON.stringify(message), /SECRET/);
  });

  it('is a note where no bot would hear the click', () => {
    const { card } = drawn(everywhere(http('https://x.example')));
    assert.ok(shownBy(card).includes('Approve (not available here)'));
    assert.doesNotMatch(JSON.stringify(card), /SECRET/);
  });

  it('does not let an input choose the host or climb the path', () => {
    for (const [target, value] of [
      ['https://{{a.value}}.example/', 'b'],
      ['https://x.example/b/{{a.value}}/c', '..'],
    ]) {
      const callback = {
        title: '',
        method: 'POST',
        target,
        headers: [],
        body: '',
        inputs: [],
        contentType: undefined,
        correlationId: undefined,
      };
      assert.throws(() => targetRequest(callback, new Map([['a', value]])), /where its call goes/);
    }
  });
});
