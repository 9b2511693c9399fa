import assert from 'node:assert/strict';
import sinon from 'sinon';
import { HOUR, MINUTE, SECOND } from '../../src/runtime/clock.js';
import { connectorError } from '../../src/sandbox/teams/connector-api.js';
import { StoreUnavailable } from '../../src/store/database/database.js';
import { eventually } from '../support/eventually.js';
import { onBothEngines } from '../support/postgres.js';
import { afterOutage, flood, namesIn, numbered, summaries, texts } from '../support/queueing.js';
import { World } from '../support/world.js';

const refusing = (pattern, status) => (call) =>
  pattern.test(JSON.stringify(call.activity)) ? connectorError(status, 'Refused') : undefined;

describe('a storm on a bad day', () => {
  it('stays packed when one entry in a hundred is refused', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    await afterOutage(world, hook, () => flood(world, hook, texts(500)), refusing(/n\d?37n/, 400));
    await world.drained(hook, 25_000);
    const good = numbered(500).filter((name) => !name.endsWith('37n'));
    assert.deepEqual(namesIn(world.messages()), good);
    assert.ok(world.calls.length <= 60, `${world.calls.length} calls`);
  });

  it('goes one by one when Teams refuses digests as such', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    const fault = refusing(/messages from/, 400);
    await afterOutage(world, hook, () => flood(world, hook, texts(70)), fault);
    await world.drained(hook, 2 * MINUTE);
    assert.deepEqual(summaries(world), numbered(70));
    assert.ok(world.calls.length <= 100, `${world.calls.length} calls`);
  });

  it('packs again soon after a run of refused entries', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    await afterOutage(world, hook, () => flood(world, hook, texts(300)), refusing(/n\dn/, 400));
    await world.drained(hook);
    assert.deepEqual(namesIn(world.messages()), numbered(300).slice(10));
    assert.ok(world.calls.length <= 40, `${world.calls.length} calls`);
  });

  it('loses nothing to a minute of 500s', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    let until;
    const fault = () =>
      world.clock.now() < (until ??= world.clock.now() + MINUTE) ? { status: 500 } : undefined;
    await afterOutage(world, hook, () => flood(world, hook, texts(200)), fault);
    await world.drained(hook, 3 * MINUTE);
    assert.deepEqual(namesIn(world.messages()), numbered(200));
  });
});

onBothEngines('delivery on a bad day', (envOf) => {
  let world, hook;
  beforeEach(async function () {
    world = await World.start(await envOf(this));
    hook = await world.addHook();
  });
  const attempt = (count) =>
    eventually(async () => (await world.log(hook)).find(({ attempts }) => attempts >= count));

  it('lets other hooks pass a message that always gets 500, and then fails it', async () => {
    const other = await world.addHook('Other');
    world.teams.connector.fault = refusing(/cursed/, 500);
    for (const text of ['cursed', 'next']) await world.post(hook, text);
    await world.post(other, 'other');
    world.clock.resolution = 10 * SECOND;
    const [cursed] = await world.drained(hook, HOUR);
    assert.deepEqual(
      [summaries(world), cursed.status, cursed.attempts],
      [['other', 'next'], 'failed', 13],
    );
  });

  it('lets other hooks pass a message that always gets 502', async () => {
    const other = await world.addHook('Other');
    world.teams.connector.fault = refusing(/cursed/, 502);
    await world.post(hook, 'cursed');
    await world.post(other, 'other');
    await world.drained(other, 2 * MINUTE);
    assert.deepEqual([summaries(world), (await world.log(hook))[0].status], [['other'], 'queued']);
  });

  it('leaves a lane that another replica has taken over', async () => {
    const { store } = world.service;
    world.teams.connector.fault = async () => {
      await store.replicas.keepAlive('other', world.clock.now() + 30 * SECOND);
      await store.database.sql.updateTable('lanes').set({ owner: 'other' }).execute();
    };
    await flood(world, hook, texts(3));
    await attempt(1);
    await world.deliver(await world.addHook('Other', world.general), 'meanwhile');
    assert.deepEqual(summaries(world), ['n0n']);
  });

  it('keeps messages for as long as the credentials are refused', async () => {
    world.teams.connector.fault = () => ({ status: 401 });
    await world.post(hook, 'kept');
    for (const count of [1, 2, 3]) {
      await attempt(count);
      world.clock.advance(30 * HOUR);
    }
    await attempt(4);
    const faults = [{ status: 503 }];
    world.teams.connector.fault = () => faults.shift();
    await world.drained(hook, 5 * MINUTE);
    await eventually(() => world.notices().length > 0);
    assert.deepEqual(summaries(world), ['kept']);
    assert.deepEqual(
      world.notices().map(({ content }) => content.summary),
      ['The hook “CI” is behind'],
    );
  });

  it('keeps messages for as long as Entra gives no token', async () => {
    world.options = { botToken: () => Promise.reject(new Error('The secret has expired')) };
    await world.restart();
    await world.post(hook, 'kept');
    await attempt(1);
    world.clock.advance(30 * HOUR);
    assert.equal((await attempt(2)).status, 'queued');
  });

  it('does not charge a message with an outage of the store', async () => {
    const find = sinon.stub(world.service.store.cards, 'find').callThrough();
    find.onFirstCall().rejects(new StoreUnavailable(new Error('The connection was lost')));
    await world.deliver(hook, 'kept');
    assert.deepEqual([summaries(world), (await world.log(hook))[0].attempts], [['kept'], 1]);
  });

  it('fails a damaged row, and goes on', async () => {
    await world.api('PATCH', `/hooks/${hook.id}`, { paused: true });
    const [{ id }] = [await world.post(hook, 'damaged'), await world.post(hook, 'sound')];
    await world.service.store.database.sql
      .updateTable('messages')
      .set({ payload: Buffer.alloc(50) })
      .where('id', '=', id)
      .execute();
    await world.api('PATCH', `/hooks/${hook.id}`, { paused: false });
    const statuses = (await world.drained(hook)).map(({ status }) => status);
    assert.deepEqual(statuses, ['failed', 'delivered']);
  });

  it('delivers a row whose JSON columns are damaged', async () => {
    await world.api('PATCH', `/hooks/${hook.id}`, { paused: true });
    await world.post(hook, 'damaged');
    await world.service.store.database.sql
      .updateTable('messages')
      .set({ routing: Buffer.from('[0'), matched_routes: '[0', progress: '[0' })
      .execute();
    await world.api('PATCH', `/hooks/${hook.id}`, { paused: false });
    const statuses = (await world.drained(hook)).map(({ status }) => status);
    assert.deepEqual(statuses, ['delivered']);
  });

  it('goes on at once when a clock that ran an hour fast is corrected', async () => {
    const { now, monotonic, sleep } = world.clock;
    let error = HOUR;
    world.options = { clock: { now: () => now() + error, monotonic, sleep } };
    await world.restart();
    const other = await world.addHook('Other', world.general);
    await flood(world, other, texts(55));
    await eventually(() => world.messages(world.general).length > 7);
    await world.api('PATCH', `/hooks/${other.id}`, { paused: true });
    world.teams.connector.fault = () => connectorError(503, 'Away', { 'retry-after': '20' });
    await world.post(hook, 'before');
    await attempt(1);
    world.teams.connector.fault = () => undefined;

    error = 0;
    await world.api('PATCH', `/hooks/${other.id}`, { paused: false });
    await world.deliver(hook, 'after');
    assert.deepEqual(summaries(world), ['before', 'after']);
    await eventually(() => world.messages(world.general).length > 10);
  });
});
