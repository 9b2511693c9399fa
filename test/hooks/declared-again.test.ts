import assert from 'node:assert/strict';
import { DAY, MINUTE, SECOND } from '../../src/runtime/clock.js';
import { wordsOf } from '../support/cards.js';
import { eventually } from '../support/eventually.js';
import { configWith } from '../support/files.js';
import { startServer } from '../support/server.js';
import { World } from '../support/world.js';

const TOKEN = '1a'.repeat(16);
const HOOK = { url: `http://host/hook/${TOKEN}` };
const EMPTY_FEED = '<rss version="2.0"><channel><title>News</title></channel></rss>';

const entry = (room, fields = {}) => ({ name: 'CI', channelId: room.id, tokenEnv: 'A', ...fields });

async function declare(world, hooks) {
  Object.assign(world.env, { A: TOKEN }, configWith(JSON.stringify({ hooks })));
  await world.restart();
  await world.clock.sleep(5 * SECOND);
  return (await world.api('GET', '/hooks')).body.items;
}

describe('a declared hook whose entry changes', () => {
  it('tells its channel of earlier refusals as soon as a mistyped channel is mended', async () => {
    const world = await World.start();
    await declare(world, [entry({ id: '19:typo@thread.tacv2' })]);
    const { status } = await world.post(HOOK, '{"text": ', { 'content-type': 'application/json' });
    assert.equal(status, 400);
    await world.clock.sleep(5 * SECOND);

    await declare(world, [entry(world.alerts)]);
    await world.clock.sleep(2 * MINUTE);
    assert.match(world.notices().map(wordsOf).join(), /turned posts away/);
  });

  it('warns of one expiry once, though it is removed and declared again', async () => {
    const world = await World.start();
    const expiresAt = new Date(world.clock.now() + 2 * DAY).toISOString();
    await declare(world, [entry(world.alerts, { expiresAt })]);
    await eventually(() => world.notices().length === 1);

    await declare(world, []);
    world.clock.advance(DAY);
    await declare(world, [entry(world.alerts, { expiresAt })]);
    assert.equal(world.notices().length, 1);
  });

  it('shows no feed once it is declared again without its feed', async () => {
    const world = await World.start({ HOOKLINE_FEED_ALLOW: '127.0.0.1' });
    const site = await startServer(() => ({ status: 200, body: EMPTY_FEED }));
    const [before] = await declare(world, [entry(world.alerts, { feed: { url: site.url } })]);
    assert.ok(before.feedStatus);

    await declare(world, []);
    await declare(world, [entry(world.alerts)]);
    world.clock.advance(DAY);
    await world.clock.sleep(5 * SECOND);
    const { body } = await world.api('GET', `/hooks/${before.id}`);
    assert.deepEqual([body.feed, body.feedStatus], [null, null]);
  });
});
