import assert from 'node:assert/strict';
import { sql } from 'kysely';
import { DAY, HOUR, MINUTE } from '../../../src/runtime/clock.js';
import { bytesOfMember } from '../../../src/store/alerts/alert-bytes.js';
import { MESSAGE_BYTES } from '../../../src/store/queue/accounts.js';
import { group, isReply, MEMBER, resolved, rewriteAlert } from '../../support/alerts.js';
import { wordsOf } from '../../support/cards.js';
import { onBothEngines } from '../../support/postgres.js';
import { pruneAfter, rowsIn } from '../../support/pruning.js';
import { World } from '../../support/world.js';

/** A tenth of the smallest setting, so that small groups fill it. */
const QUOTA = 200 * 1024;
const hosts = (prefix: string, count: number) =>
  Array.from({ length: count }, (_, index) => `${prefix}-${index}`);

onBothEngines('alerts in a hook’s quota', (envOf) => {
  let world, hook, database;
  beforeEach(async function () {
    world = await World.start(await envOf(this));
    world.service.store.quota.bytes = () => QUOTA;
    database = world.service.store.database.sql;
    const routes = [{ when: {}, escalate: { afterSeconds: 3600, mention: [MEMBER] } }];
    hook = await world.addHook('Alerts', world.alerts, { routes, reminders: false });
  });
  const statusOf = async (payload) => (await world.post(hook, payload)).status;
  const pause = () => world.api('PATCH', `/hooks/${hook.id}`, { paused: true });
  const replies = () => world.messages().filter(isReply).map(wordsOf);

  /** Returns the hook's total, having checked it against the rows that it stands for. */
  async function storedBytes(): Promise<number> {
    const read = (table, columns) =>
      database
        .selectFrom(table)
        .select(columns)
        .where(table === 'hooks' ? 'id' : 'hook_id', '=', hook.id)
        .execute();
    const sizes = [
      ...(await read('messages', MESSAGE_BYTES.as('bytes'))).map(({ bytes }) => bytes),
      ...(await read('alerts', 'bytes')).map(({ bytes }) => bytes),
      ...(await read('alert_members', ['hook_id', 'left_at'])).map(bytesOfMember),
    ];
    const [{ stored_bytes }] = await read('hooks', 'stored_bytes');
    assert.equal(
      stored_bytes,
      sizes.reduce((sum, bytes) => sum + bytes, 0),
    );
    return stored_bytes;
  }

  /** Posts ever smaller new groups until even a single alert is refused, and returns those taken. */
  async function fill(): Promise<string[][]> {
    const taken: string[][] = [];
    for (let size = 80; size >= 1 && taken.length < 40;) {
      const members = hosts(`g${taken.length}`, size);
      if ((await statusOf(group(members))) === 200) taken.push(members);
      else size = Math.floor(size / 3);
    }
    return taken;
  }

  it('refuses new alerts when firing ones fill it, and takes every resolution', async () => {
    await pause();
    const taken = await fill();
    assert.ok((await storedBytes()) <= QUOTA);
    assert.ok((await rowsIn(world, 'alert_members')) < 300);
    assert.equal(await rowsIn(world, 'timers'), taken.length);

    for (const members of taken.toReversed())
      assert.equal(await statusOf(group(members.map(resolved))), 200);
    assert.ok((await storedBytes()) <= QUOTA);
    assert.equal(await rowsIn(world, 'timers'), 0);
  });

  it('forgets a resolved alert to make room, once no late twin can report it', async () => {
    await pause();
    const [first = []] = await fill();
    await statusOf(group(first.map(resolved)));
    const next = group(hosts('next', 30));
    assert.equal(await statusOf(next), 503);
    await world.clock.advance(3 * MINUTE);
    assert.equal(await statusOf(next), 200);
    assert.ok((await storedBytes()) <= QUOTA);
  });

  it('goes on taking a group whose members change, and keeps the others firing', async () => {
    await world.deliver(hook, group(['db'], { name: 'Quiet' }));
    await pause();
    for (let round = 0; round < 10; round++) {
      assert.equal(await statusOf(group(['constant', ...hosts(`r${round}`, 80)])), 200);
      await world.api('POST', `/hooks/${hook.id}/discard`);
      assert.ok((await storedBytes()) <= QUOTA);
    }
    assert.ok((await rowsIn(world, 'alert_members')) < 600);
    assert.deepEqual([await rowsIn(world, 'alerts'), await rowsIn(world, 'timers')], [2, 2]);

    await world.api('PATCH', `/hooks/${hook.id}`, { paused: false });
    await world.deliver(hook, group([resolved('db')], { name: 'Quiet' }));
    assert.deepEqual([world.messages().length, replies().length], [2, 1]);
    assert.match(replies()[0], /Resolved: Quiet/);
  });

  it('prunes ended members while their group fires, and announces nothing for that', async () => {
    await world.deliver(hook, group(['stays', 'ends', 'vanishes']));
    await world.deliver(hook, group(['stays', resolved('ends')]));
    await pruneAfter(world, 23 * HOUR);
    assert.equal(await rowsIn(world, 'alert_members'), 3);
    await pruneAfter(world, 25 * HOUR);
    assert.equal(await rowsIn(world, 'alert_members'), 2);

    // As if the group had gone on being reported for a month.
    await sql`update alert_members set left_at = left_at - cast(${31 * DAY} as bigint)`.execute(
      database,
    );
    await pruneAfter(world);
    assert.equal(await rowsIn(world, 'alert_members'), 1);
    await world.deliver(hook, group(['stays', resolved('ends')]));
    assert.deepEqual([world.messages().length, await rowsIn(world, 'timers')], [1, 1]);
    await storedBytes();

    await world.deliver(hook, group(['stays', 'ends']));
    assert.match(replies().join(), /^🔥 Now firing: DiskFull on ends \(warning\)$/);
  });

  it('keeps a member that was left out for a while and is named again', async () => {
    for (const members of [['a', 'b'], ['a'], ['a', 'b']])
      await world.deliver(hook, group(members));
    await sql`update alert_members set left_at = left_at - cast(${31 * DAY} as bigint)`.execute(
      database,
    );
    await pruneAfter(world);
    await world.deliver(hook, group(['a', 'b']));
    assert.deepEqual(replies(), []);
  });

  it('gives all back when acknowledged, merged and resolved alerts are pruned', async () => {
    for (const members of [['a'], ['b'], ['c'], ['a', 'b'], [resolved('c')]])
      await world.deliver(hook, group(members));
    const { id } = await database
      .selectFrom('alerts')
      .select('id')
      .where('resolved', '=', 0)
      .executeTakeFirst();
    await rewriteAlert(world, hook.id, id, (alert) => ({
      ...alert,
      acknowledged: { by: 'Ada', at: 1 },
    }));
    await world.drained(hook);
    assert.ok((await storedBytes()) > 0);
    await pruneAfter(world, 31 * DAY);
    assert.equal(await storedBytes(), 0);
  });
});
