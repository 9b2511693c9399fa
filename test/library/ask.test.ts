import assert from 'node:assert/strict';
import { createApp } from '../../src/index.js';
import { testApp } from '../../src/testing.js';
import { onCleanup } from '../support/cleanup.js';

async function started(app) {
  const teams = await testApp(app);
  onCleanup(() => teams.stop());
  await teams.addHook('Deploys');
  return teams;
}

describe('app.ask', () => {
  it('gives the first answer, or nothing after the time-out', async () => {
    const app = createApp();
    const teams = await started(app);
    const asking = app.ask('Deploys', 'Which?', { choices: ['Red, dark', 'Blue'] });
    await (await teams.posts()).press('Red, dark');
    const answer = await asking;
    assert.deepEqual([answer?.choice, answer?.user.name], ['Red, dark', 'Member']);
    assert.equal(await app.ask('Deploys', 'Now?', { timeout: 1 }), undefined);
    await assert.rejects(app.ask('Deploys', 'Which?', { choices: [] }), /choices: needs/);
  });

  it('can be awaited in a command under test', async () => {
    const app = createApp().command('deploy', async ({ reply }) => {
      await reply(`Got ${(await app.ask('Deploys', 'Deploy 4.2?'))?.choice}`);
    });
    const asked = await (await started(app)).bot.say('deploy');
    assert.match(asked.text, /Deploy 4.2\?/);
    assert.match((await asked.press('Reject')).text, /Got Reject/);
  });

  it('keeps a button’s verb beside an input with the id verb', async () => {
    const got = [];
    const app = createApp().action('ship', ({ data }) => void got.push(data));
    const teams = await started(app);
    await app.post('Deploys', {
      type: 'AdaptiveCard',
      body: [{ type: 'Input.Text', id: 'verb' }],
      actions: [
        { type: 'Action.Submit', title: 'A' },
        { type: 'Action.Submit', title: 'B', data: { verb: 'ship' } },
      ],
    });
    const posted = await teams.posts();
    assert.match((await posted.press('A', { verb: 'ship' })).text, /answered “A” · verb: ship/);
    await posted.press('B', { verb: 'run' });
    assert.deepEqual(got, [{ verb: 'run' }]);
  });

  it('leaves a posted card’s verb to the app’s handler, with only its own data', async () => {
    const got = [];
    const app = createApp().action('ship', ({ data }) => void got.push(data));
    const teams = await started(app);
    await app.post('Deploys', {
      type: 'AdaptiveCard',
      body: [{ type: 'Input.Text', id: 'note' }],
      actions: [
        { type: 'Action.Execute', title: 'A', verb: 'ship', data: { n: 1 } },
        { type: 'Action.Submit', title: 'B', data: { verb: 'ship', n: 2 } },
      ],
    });
    const posted = await teams.posts();
    assert.doesNotMatch((await posted.press('A', { note: 'x' })).text, /answered/);
    await posted.press('B');
    assert.deepEqual(got, [{ n: 1, note: 'x' }, { n: 2 }]);
  });
});
