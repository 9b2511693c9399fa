import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import { request } from 'undici';
import sinon from 'sinon';
import { readBody } from '../../../src/http/body/read-body.js';
import { StrangerBudget } from '../../../src/http/body/stranger-budget.js';
import { onCleanup } from '../../support/cleanup.js';
import { World } from '../../support/world.js';

describe('a request’s body', () => {
  it('is refused past 1 MB although no length was declared', async () => {
    const hook = await (await World.start()).addHook();
    const body = new PassThrough();
    body.write(Buffer.alloc(1024 * 1024 + 1, 'a'));
    const response = await request(hook.url, { method: 'POST', body });
    assert.deepEqual(
      [response.statusCode, await response.body.text()],
      [413, 'The body is larger than 1 MB.'],
    );
    body.end();
  });

  it('is refused when it takes more than 10 s, however it trickles', async () => {
    const timers = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
    onCleanup(() => timers.restore());
    const incoming = Object.assign(new PassThrough(), { headers: {} });
    const refused = assert.rejects(readBody(incoming, new StrangerBudget().claim()), {
      code: 'timeout',
    });
    for (let second = 0; second < 10; second++) {
      incoming.write('a');
      await timers.tickAsync(1000);
    }
    await refused;
  });
});
