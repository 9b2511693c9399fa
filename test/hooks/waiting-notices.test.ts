import assert from 'node:assert/strict';
import { DAY, HOUR, MINUTE, SECOND } from '../../src/runtime/clock.js';
import { connectorError } from '../../src/sandbox/teams/connector-api.js';
import { wordsOf } from '../support/cards.js';
import { idle } from '../support/idle.js';
import { World } from '../support/world.js';

describe('a trouble that waits for the hour between notices', () => {
  let world, hook;
  beforeEach(async () => {
    world = await World.start();
    hook = await world.addHook('CI', world.alerts, { digest: false });
  });

  async function after(ms) {
    await idle();
    world.clock.advance(ms);
    await world.clock.sleep(30 * SECOND);
    return world.notices().map(wordsOf);
  }

  async function sendBrokenJson() {
    const { status } = await world.post(hook, '{"text": ', { 'content-type': 'application/json' });
    assert.equal(status, 400);
  }

  function holdUp(pattern) {
    world.teams.connector.fault = ({ activity }) =>
      pattern.test(activity?.summary) ? connectorError(503, 'Busy') : undefined;
  }

  it('is told after the clock is set back', async () => {
    await sendBrokenJson();
    assert.equal((await after(0)).length, 1);
    await after(2 * MINUTE);
    await sendBrokenJson();
    assert.equal((await after(0)).length, 1);

    world.clock.set(world.clock.now() - 30 * DAY);
    await after(2 * MINUTE);
    await sendBrokenJson();
    await after(0);
    assert.ok((await after(2 * HOUR)).length > 1, 'No notice came after the first');
  });

  it('does not hide a later delay, if its own delay has ended untold', async () => {
    holdUp(/^slow/);
    await world.post(hook, 'slow first');
    await after(100 * MINUTE);
    await world.post(hook, 'slow second');
    await after(10 * MINUTE);
    await sendBrokenJson();
    assert.equal((await after(0)).length, 1);

    // The first post becomes late within the hour after that notice, and then gets through.
    await after(10 * MINUTE);
    holdUp(/^slow second/);
    await after(20 * MINUTE);
    assert.equal(world.messages().length, 1);
    assert.equal((await after(40 * MINUTE)).length, 1);

    const notices = await after(2 * HOUR);
    assert.equal((await world.api('GET', `/hooks/${hook.id}`)).body.backlog, 1);
    assert.match(notices.at(-1), /is behind/);
  });
});
