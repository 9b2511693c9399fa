import assert from 'node:assert/strict';
import { runSandbox } from '../support/browser.js';
import { scratchDir } from '../support/cleanup.js';

const demoHookOf = async ({ service }) => (await service.hooks.list({ name: 'Demo' }))[0];

describe('the sandbox’s hook', () => {
  it('has an Alertmanager that takes a silence, but not one with no matchers', async () => {
    const { rules } = await demoHookOf(await runSandbox());
    const now = new Date().toISOString();
    const silence = (matchers) =>
      fetch(`${rules.alertmanagerUrl}/api/v2/silences`, {
        method: 'POST',
        body: JSON.stringify({
          matchers,
          startsAt: now,
          endsAt: now,
          createdBy: 'A',
          comment: 'B',
        }),
      });
    const made = await silence([{ name: 'team', value: 'db', isRegex: false }]);
    assert.match(await made.text(), /^{"silenceID":"[\w-]{36}"}$/);
    assert.equal((await silence([])).status, 400);
  });

  it('keeps the user’s routes through a restart, and follows the new port', async () => {
    const env = { HOOKLINE_DATA_DIR: scratchDir() };
    const first = await runSandbox({ env });
    await first.service.hooks.change(await demoHookOf(first), { routes: [] });
    await first.stop();

    const second = await runSandbox({ env });
    const { rules } = await demoHookOf(second);
    assert.deepEqual(rules.routes, []);
    assert.equal(new URL(rules.alertmanagerUrl).origin, second.service.url);
  });
});
