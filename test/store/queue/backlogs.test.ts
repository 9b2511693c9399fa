import assert from 'node:assert/strict';
import fc from 'fast-check';
import { sql } from 'kysely';
import { eventually } from '../../support/eventually.js';
import { onBothEngines } from '../../support/postgres.js';
import { flood, namesIn, numbered, summaries, texts } from '../../support/queueing.js';
import { World } from '../../support/world.js';

onBothEngines('a hook’s backlog', (envOf) => {
  let world, hook, store;
  beforeEach(async function () {
    world = await World.start(await envOf(this));
    store = world.service.store;
    hook = await world.addHook();
    await change({ paused: true });
  });
  const change = (fields) => world.api('PATCH', `/hooks/${hook.id}`, fields);
  const stored = () => store.hooks.get(hook.id);

  it('is discarded whole at once, while later posts go on', async () => {
    await flood(world, hook, texts(2500));
    assert.equal(await store.backlogs.discard(await stored()), 2500);
    assert.deepEqual(await world.log(hook, '&status=queued'), []);
    await change({ paused: false });
    await world.deliver(hook, 'later');
    assert.deepEqual([summaries(world), (await stored()).discarded], [['later'], 2500]);
  });

  it('does not wake delivery with each post while the hook is paused', async () => {
    await world.service.idle();
    const wakes = [];
    store.announcements.on('lanes', () => wakes.push('woken'));
    await flood(world, hook, texts(3));
    assert.deepEqual(wakes, []);
    await change({ paused: false });
    await world.drained(hook);
    assert.deepEqual(summaries(world), ['n0n', 'n1n', 'n2n']);
  });

  it('is replayed in order and packed, even across a restart', async () => {
    await flood(world, hook, texts(1100));
    await store.backlogs.discard(await stored());
    await store.backlogs.sweep(hook.id, new AbortController().signal);
    assert.equal((await world.api('POST', `/hooks/${hook.id}/retry`)).body.replayed, 1100);
    await world.restart();
    await change({ paused: false });
    await world.drained(hook, 25_000);
    assert.deepEqual(namesIn(world.messages()), numbered(1100));
  });

  it('counts a message as delivered if it was discarded on its way to Teams', async () => {
    await flood(world, hook, texts(2));
    world.teams.connector.fault = async () => void (await store.backlogs.discard(await stored()));
    await change({ paused: false });
    await eventually(async () => (await world.log(hook, '&status=delivered')).length === 1);
    const { backlog, discarded } = await stored();
    assert.deepEqual([backlog, discarded, summaries(world)], [0, 1, ['n0n']]);
  });

  it('shows the same statuses and totals as a plain list would, swept or not', async () => {
    const model = new Map();
    const move = (from, to) =>
      model.forEach((status, id) => from.includes(status) && model.set(id, to));
    const settle = async (status, outcome) => {
      const next = await store.messages.list(hook.id, { status: 'queued', limit: 20 });
      const messages = await store.queue.load(next.map(({ seq }) => seq));
      const { replay_through } = await row();
      // Nothing of a hook is sent while its replay is being swept.
      if (messages.length === 0 || replay_through > 0) return;
      await store.write([hook.id], (tx) => tx.settle(messages, { status, ...outcome }));
      for (const { id } of messages) model.set(id, status);
    };
    const row = () => store.database.sql.selectFrom('hooks').selectAll().executeTakeFirst();
    const steps = {
      post: async () => (await flood(world, hook, texts(450))).map((id) => model.set(id, 'queued')),
      deliver: () => settle('delivered', {}),
      fail: () => settle('failed', { error: 'Refused' }),
      async discard() {
        await store.backlogs.discard(await stored());
        move(['queued'], 'discarded');
      },
      async replay() {
        await store.backlogs.replay(await stored());
        move(['failed', 'discarded'], 'queued');
      },
      async replayOne() {
        const [id] = [...model].findLast(([, status]) => /failed|discarded/.test(status)) ?? [''];
        assert.equal(await store.backlogs.replayOne(await stored(), id), id !== '');
        if (id) model.set(id, 'queued');
      },
    };

    const random = fc.sample(fc.constantFrom(...Object.keys(steps)), { seed: 6, numRuns: 30 });
    for (const name of [
      'post',
      'post',
      'post',
      'fail',
      'discard',
      'replay',
      'discard',
      ...random,
    ]) {
      await steps[name]();
      const logged = await store.messages.list(hook.id, { limit: 100_000 });
      assert.deepEqual(new Map(logged.map(({ id, status }) => [id, status])), model, name);
      const total = (status) => [...model.values()].filter((other) => other === status).length;
      const { backlog, failed, discarded } = await stored();
      assert.deepEqual([backlog, failed, discarded], ['queued', 'failed', 'discarded'].map(total));
    }
    const sum = sql`select cast(sum(length(payload) + 512) as bigint) as bytes from messages`;
    assert.equal((await row()).stored_bytes, (await sum.execute(store.database.sql)).rows[0].bytes);
  });
});
