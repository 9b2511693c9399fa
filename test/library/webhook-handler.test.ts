import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import sinon from 'sinon';
import { createApp, createWebhookHandler, signBody } from '../../src/webhook.js';

const secret = 'c2VjcmV0';
const body = JSON.stringify({
  type: 'message',
  id: '1',
  text: '<at>A</at>&nbsp;echo é',
  conversation: { id: 'c' },
});

describe('the framework-neutral handler', () => {
  it('goes from raw body and headers to a reply, once', async () => {
    const echo = sinon.spy((ctx) => ctx.reply(ctx.args.word));
    const handle = createWebhookHandler(
      createApp({ log: { warn() {} } }).command('echo <word>', echo),
      { secret },
    );
    const Authorization = signBody(body, secret);

    assert.equal((await handle({ body: `${body} `, headers: { Authorization } })).status, 401);
    const answer = await handle({
      body: new TextEncoder().encode(body).buffer,
      headers: new Headers({ Authorization }),
    });
    assert.deepEqual([answer.status, JSON.parse(answer.body).text], [200, 'é']);
    assert.match((await handle({ body, headers: { Authorization } })).body, /already handled/);
    assert.equal(echo.callCount, 1);
  });

  for (const entry of ['hookline', 'hookline/webhook']) {
    it(`loads no server and no database driver from ${entry}`, () => {
      const program = `
        import { createRequire } from 'node:module';
        import { createApp, createWebhookHandler, signBody } from '${entry}';
        const body = ${JSON.stringify(body)};
        const { status } = await createWebhookHandler(createApp(), { secret: '${secret}' })({ body, headers: { authorization: signBody(body, '${secret}') } });
        console.log(status, Object.keys(createRequire(process.cwd() + '/').cache).join());`;
      const loaded = execFileSync(process.execPath, ['--input-type=module', '-e', program], {
        encoding: 'utf8',
      });
      assert.match(loaded, /^200 .*botbuilder/);
      assert.doesNotMatch(loaded, /node_modules.(restify|@photostructure.sqlite|pg)\b/);
    });
  }
});
