import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { DAY, systemClock } from '../../../src/runtime/clock.js';
import { Vault } from '../../../src/runtime/secrets.js';
import { migrate, MIGRATIONS } from '../../../src/store/database/migrate.js';
import { openDatabase } from '../../../src/store/database/open-database.js';
import { bounds } from '../../../src/store/migrations/019-bounds.js';
import { withAccounts } from '../../../src/store/queue/accounts.js';
import { recordHookLanes } from '../../../src/store/queue/hook-lanes.js';
import { prune } from '../../../src/store/retention.js';
import { openStore } from '../../../src/store/store.js';
import { onCleanup, scratchDir } from '../../support/cleanup.js';
import { onBothEngines } from '../../support/postgres.js';

const NOW = Date.parse('2030-01-01');
const SETTINGS = { retention: 30 * DAY, buttonLifetime: 30 * DAY, hookQuota: 128 * 1024 };
const names = (count: number) => Array.from({ length: count }, (_, index) => `n${index}`);

onBothEngines('a store with much data', (envOf) => {
  let database;
  beforeEach(async function () {
    const databaseUrl = (await envOf(this)).DATABASE_URL;
    database = await openDatabase({ databaseUrl, dataDir: scratchDir() }, console);
    onCleanup(() => database.close());
  });
  const open = () =>
    openStore(database, new Vault(randomBytes(32)), systemClock, { ...SETTINGS, maxBacklog: 10 });
  const insert = (table, rows) => database.sql.insertInto(table).values(rows).execute();
  const column = async (table, name) =>
    (await database.sql.selectFrom(table).select(name).execute()).map((row) => row[name]).sort();
  const addHook = (id) =>
    insert('hooks', { id, name: id, live_name: id, created_by: 'test', created_at: 0 });
  const pruneAt = (now) => {
    const clock = { now: () => now, sleep: () => Promise.resolve() };
    return prune(database.sql, SETTINGS, clock, new AbortController().signal);
  };

  it('takes lists that are longer than a statement’s parameters', async () => {
    const { hooks } = await open();
    for (const id of ['n69999', 'it’s "odd", {x}\\', 'other']) await addHook(id);
    const ids = [...names(70_000), 'it’s "odd", {x}\\', 'nul\0'];
    assert.deepEqual(
      (await hooks.list({ ids })).map(({ id }) => id),
      ['it’s "odd", {x}\\', 'n69999'],
    );
    const others = database.sql.selectFrom('hooks').select('id').where('id', 'not in', ids);
    assert.deepEqual(await others.execute(), [{ id: 'other' }]);
    const times = ids.map((_, index) => -index);
    const atZero = database.sql.selectFrom('hooks').select('id').where('created_at', 'in', times);
    assert.equal((await atZero.execute()).length, 3);
  });

  it('locks, notes and wakes more rows than a statement takes', async () => {
    const { write } = await open();
    await addHook('n33000');
    await write([], async ({ sql: transaction, wake }) => {
      const ids = names(34_000);
      await withAccounts(transaction, ids, async (accounts) => assert.equal(accounts.size, 1));
      const many = ids.slice(0, 17_000);
      await recordHookLanes(
        transaction,
        many.map((lane) => ({ lane, hook_id: 'n33000' })),
      );
      wake(many);
    });
    assert.equal((await column('lanes', 'id')).length, 17_000);
    assert.equal((await column('hook_lanes', 'lane')).length, 17_000);
  });

  it('charges the alerts that it had before the upgrade, and gives that back', async () => {
    await migrate(database, MIGRATIONS.slice(0, MIGRATIONS.indexOf(bounds)));
    await addHook('h');
    const alert = { hook_id: 'h', key: 'k', updated_at: NOW, content: Buffer.alloc(100) };
    await insert('alerts', [
      { ...alert, id: 'firing', resolved: 0 },
      { ...alert, id: 'resolved', resolved: 1 },
    ]);
    await insert('alert_members', [
      { id: 'fires', alert_id: 'firing', rank: 1 },
      { id: 'ended', alert_id: 'firing', rank: null },
      { id: 'vanished', alert_id: 'resolved', rank: 1 },
      { id: 'orphan', alert_id: 'none', rank: 1 },
    ]);
    await migrate(database);
    assert.deepEqual(await column('hooks', 'stored_bytes'), [3 * 1124 + 4 * 320]);
    await pruneAt(NOW + 2 * DAY);
    assert.deepEqual(await column('alert_members', 'id'), ['fires', 'vanished']);
    await pruneAt(NOW + 31 * DAY);
    assert.deepEqual(await column('hooks', 'stored_bytes'), [0]);
  });

  it('keeps only a hook’s newest cards, keys and digests, and those of its firing alerts', async () => {
    await migrate(database);
    const [busy, quiet] = ['b'.repeat(36), 'q'.repeat(36)];
    const keyed = [
      ...names(200).map((key, index) => ({ hook_id: busy, key, updated_at: NOW + index })),
      { hook_id: quiet, key: 'quiet', updated_at: NOW },
    ];
    const digestOf = { n196: 'd0', n197: 'd1', n198: 'd2', n199: 'd2' };
    const card = { message_id: 'm', resolved: 0, placement: '{}' };
    await insert(
      'cards',
      keyed.map((row) => ({
        ...row,
        ...card,
        id: row.key,
        alert_id: row.key,
        digest_id: digestOf[row.key] ?? null,
      })),
    );
    await insert(
      'key_lanes',
      keyed.map(({ hook_id, key, updated_at }) => ({
        id: `${hook_id} ${key}`,
        lanes: 'l',
        updated_at,
      })),
    );
    await insert(
      'digests',
      ['d0', 'd1', 'd2'].map((id) => ({ id, content: '', updated_at: NOW })),
    );
    await insert('alerts', { ...keyed[0], id: 'n0', resolved: 0, content: Buffer.alloc(1) });

    await pruneAt(NOW + DAY);
    const kept = ['n0', 'quiet', ...names(200).slice(-128)].sort();
    assert.deepEqual((await column('key_lanes', 'id')).map((id) => id.slice(37)).sort(), kept);
    assert.deepEqual(
      await column('cards', 'id'),
      kept.filter((id) => id !== 'n196'),
    );
    assert.deepEqual(await column('digests', 'id'), ['d1', 'd2']);
  });

  it('forgets an outgoing webhook’s old messages, and still refuses their replays', async () => {
    const { seen } = await open();
    const isNew = (id) => seen.isNew({ key: `${id} hash`, expiresAt: null });
    const ids = [NOW - 92 * DAY, NOW - 91 * DAY, NOW - DAY, '0-not-a-time-'];
    for (const id of ids) assert.equal(await isNew(id), true);
    await pruneAt(NOW);
    assert.deepEqual(await column('seen_activities', 'key'), [
      '0-not-a-time- hash',
      `${NOW - DAY} hash`,
    ]);
    for (const id of ids) assert.equal(await isNew(id), false, String(id));
    for (const id of [NOW - 2 * DAY, '0-another-id-']) assert.equal(await isNew(id), true);
  });
});
