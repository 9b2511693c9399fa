import assert from 'node:assert/strict';
import { onBothEngines } from '../support/postgres.js';
import { World } from '../support/world.js';

const MONITOR = '461e8683-5575-4561-ac7f-899cc907d62a';

onBothEngines('changes to one hook at once', (envOf) => {
  let world, hooks, hook;
  beforeEach(async function () {
    world = await World.start(await envOf(this));
    hooks = world.service.hooks;
    // As two requests hold it that each read it before the other wrote.
    hook = await hooks.get((await world.addHook()).id);
  });
  const live = async (urls) => {
    const answers = await Promise.all(urls.map((url) => world.post({ url }, 'a')));
    return answers.filter(({ status }) => status === 200).length;
  };

  it('all take effect', async () => {
    const changes = [{ senderAppIds: [MONITOR] }, { digest: false }, { paused: true }];
    await Promise.all(changes.map((change) => hooks.change(hook, change)));
    const { senderAppIds, digest, paused } = (await world.api('GET', `/hooks/${hook.id}`)).body;
    assert.deepEqual([{ senderAppIds }, { digest }, { paused }], changes);
  });

  it('leave one live URL after many rotations', async () => {
    const rotate = async () => (await world.api('POST', `/hooks/${hook.id}/rotate`)).body.url;
    assert.equal(await live(await Promise.all(Array.from({ length: 10 }, rotate))), 1);
  });

  it('leave one live URL when two rotations from chat overlap', async () => {
    await Promise.all([hooks.retireUrl(hook), hooks.retireUrl(hook)]);
    const member = { require: async () => undefined };
    const show = async (user) =>
      (await hooks.redeemTicket(await hooks.issueTicket(hook, user), user, member)).url;
    assert.equal(await live([await show('first'), await show('second')]), 1);
  });
});
