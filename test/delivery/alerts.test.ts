import assert from 'node:assert/strict';
import { HOUR, MINUTE } from '../../src/runtime/clock.js';
import { sha256 } from '../../src/runtime/secrets.js';
import { group, isReply, MEMBER, mentionsIn, resolved, TEAMMATE } from '../support/alerts.js';
import { click } from '../support/buttons.js';
import { cardOf, elementsOf, wordsOf } from '../support/cards.js';
import { eventually } from '../support/eventually.js';
import { onBothEngines } from '../support/postgres.js';
import { afterOutage, numbered } from '../support/queueing.js';
import { World } from '../support/world.js';

const toneOf = (message) => cardOf(message).body[0].style;

onBothEngines('an alert', (envOf) => {
  async function start(context, fields = {}) {
    const world = await World.start(await envOf(context));
    return { world, hook: await world.addHook('Prometheus', world.alerts, fields) };
  }

  it('gets a reply that names what has joined or worsened, and none for an HA twin', async function () {
    const { world, hook } = await start(this, { routes: [{ mention: [TEAMMATE] }] });
    const critical = (instance) => ({ instance, severity: 'critical' });
    for (const members of [
      ['db-1'],
      ['db-1', critical('db-2')],
      [critical('db-1'), critical('db-2')],
    ]) {
      await world.post(hook, group(members));
      await world.deliver(hook, group(members, { source: 'http://am-2:9093' }));
    }
    const [card, joined, worsened, ...others] = world.messages();
    assert.deepEqual(others, []);
    assert.match(wordsOf(joined), /Now firing: DiskFull on db-2 \(critical\)$/);
    assert.match(wordsOf(worsened), /Worse: DiskFull on db-1 \(critical\)$/);
    for (const message of [card, joined, worsened]) {
      assert.equal(message.rootId, card.id);
      assert.deepEqual(mentionsIn(message), [TEAMMATE]);
      assert.match(wordsOf(message), /<at>Teammate<\/at>/);
    }
  });

  it('is recalled when it is sent again later, unless reminders are off', async function () {
    const { world, hook } = await start(this);
    const repeat = () => (world.clock.advance(4 * HOUR), world.deliver(hook, group(['db-1'])));
    await world.deliver(hook, group(['db-1']));
    assert.match(wordsOf((await repeat())[1]), /Reminder.*DiskFull/);
    await world.api('PATCH', `/hooks/${hook.id}`, { reminders: false });
    assert.equal((await repeat()).length, 2);
  });

  it('is not resolved by another cluster with the same group key', async function () {
    const { world, hook } = await start(this);
    const post = (member, cluster) => world.deliver(hook, group([member], { cluster }));
    await post('db-1', 'production');
    await post('db-1', 'staging');
    const cards = () => world.messages().filter((message) => !isReply(message));
    await post(resolved('db-1'), 'staging');
    assert.deepEqual(cards().map(toneOf), ['warning', 'good']);
    await post(resolved('db-1'), 'production');
    assert.deepEqual(cards().map(toneOf), ['good', 'good']);
  });

  it('stays resolved when the slower of an HA pair still says firing', async function () {
    const { world, hook } = await start(this);
    await world.post(hook, group(['db-1']));
    await world.post(hook, group([resolved('db-1')]));
    await world.post(hook, group(['db-1'], { source: 'http://am-2:9093' }));
    await world.deliver(hook, group([resolved('db-1')], { source: 'http://am-2:9093' }));
    const [card, ...replies] = world.messages();
    assert.equal(toneOf(card), 'good');
    assert.equal(replies.length, 1);
  });

  it('resolves a card that has its group’s shared key, as one of schema 7 does', async function () {
    const { world, hook } = await start(this);
    const old = group(['db-1'], { cluster: 'production' });
    const [hookId, lane, key] = [hook.id, hook.channelId, sha256(`alertmanager ${old.groupKey}`)];
    await world.service.store.write([hookId], (tx) => {
      tx.enqueue({
        type: 'post',
        kind: 'post',
        hookId,
        lane,
        key,
        summary: 'Firing',
        payload: JSON.stringify(old),
      });
      tx.keyLanes.addLanes({ hookId, key }, [lane]);
    });
    await world.api('PATCH', `/hooks/${hook.id}`, { routes: [{ drop: true }] });
    await world.deliver(hook, group([resolved('db-1')], { cluster: 'staging' }));
    assert.deepEqual(world.messages().map(toneOf), ['warning']);
    const [card, note] = await world.deliver(
      hook,
      group([resolved('db-1')], { cluster: 'production' }),
    );
    assert.equal(toneOf(card), 'good');
    assert.match(wordsOf(note), /Resolved/);
  });

  it('is escalated once, across a restart, unless it has resolved', async function () {
    const escalate = { afterSeconds: 900, mention: [MEMBER] };
    const { world, hook } = await start(this, { routes: [{ escalate }] });
    await world.post(hook, group(['db-1'], { name: 'Passing' }));
    await world.post(hook, group([resolved('db-1')], { name: 'Passing' }));
    await world.post(hook, group(['db-1']));
    await world.deliver(hook, group(['db-1', 'db-2']));
    await world.restart();
    world.clock.advance(16 * MINUTE);
    const told = () => world.messages().filter((message) => mentionsIn(message).length > 0);
    await eventually(() => told().length > 0);
    await eventually(
      async () =>
        !(await world.service.store.database.sql
          .selectFrom('timers')
          .select('id')
          .where('due_at', '<=', world.clock.now())
          .executeTakeFirst()),
    );
    await world.drained(hook);
    assert.deepEqual(told().map(mentionsIn), [[MEMBER]]);
    assert.ok(isReply(told()[0]));
    assert.match(wordsOf(told()[0]), /Not acknowledged in 15 min.*DiskFull/);
  });

  it('is packed in a storm with its buttons, and a digest mentions each person once', async function () {
    const routes = [
      {
        mention: [TEAMMATE, '{owner}'],
        escalate: { afterSeconds: 3600, mention: ['guest@example.com'] },
      },
    ];
    const { world, hook } = await start(this, {
      routes,
      alertmanagerUrl: 'https://am.example.com',
    });
    const alerts = numbered(120, (name) => group(['db-1'], { name, owner: MEMBER }));
    await afterOutage(world, hook, () =>
      Promise.all(alerts.map((alert) => world.post(hook, alert))),
    );
    await world.drained(hook);
    const digests = world.messages();
    assert.ok(digests.length <= 10, `${digests.length} messages`);
    for (const digest of digests) assert.deepEqual(mentionsIn(digest), [TEAMMATE, MEMBER]);
    const buttons = digests.flatMap((digest) => elementsOf(cardOf(digest), 'Action.Execute'));
    assert.equal(buttons.filter(({ title }) => title === 'Acknowledge').length, 120);

    await click(world, digests[0]);
    await eventually(() => /Acknowledged by Member/.test(wordsOf(world.messages()[0])));
    assert.equal(world.messages().length, digests.length);

    await afterOutage(world, hook, async () => {
      world.clock.advance(HOUR);
      await eventually(async () => (await world.log(hook)).length === 240);
    });
    await world.drained(hook);
    const notes = world.messages().filter(isReply);
    assert.ok(notes.length <= 20, `${notes.length} replies`);
    assert.equal(
      notes
        .map(wordsOf)
        .join()
        .match(/Not acknowledged/g).length,
      119,
    );
  });
});
