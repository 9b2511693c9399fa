import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { loadVault } from '../../../src/config/secret-key.js';
import { readSettings } from '../../../src/config/settings.js';
import { DialogTokens } from '../../../src/hooks/dialog-tokens.js';
import { systemClock } from '../../../src/runtime/clock.js';
import { createLog } from '../../../src/runtime/log.js';
import { Vault } from '../../../src/runtime/secrets.js';
import { openDatabase } from '../../../src/store/database/open-database.js';
import { scrubSqlite } from '../../../src/store/database/scrub.js';
import { rekey } from '../../../src/store/keys/rekey.js';
import { openStore } from '../../../src/store/store.js';
import { click, httpPost } from '../../support/buttons.js';
import { wordsOf } from '../../support/cards.js';
import { onCleanup, scratchDir } from '../../support/cleanup.js';
import { runCommand } from '../../support/command.js';
import { eventually } from '../../support/eventually.js';
import { onBothEngines } from '../../support/postgres.js';
import { runHookline } from '../../support/process.js';
import { flood } from '../../support/queueing.js';
import { rawDatabase } from '../../support/raw-database.js';
import { World } from '../../support/world.js';

const [OLD, NEW] = [randomBytes(32).toString('base64'), randomBytes(32).toString('base64')];
const keys = (key, old = '') => ({ HOOKLINE_SECRET_KEY: key, HOOKLINE_OLD_SECRET_KEYS: old });
const ALERT = { alerts: [{ status: 'firing', labels: { alertname: 'Zebra down' } }] };

async function restartWith(world, key, old?) {
  Object.assign(world.env, keys(key, old));
  await world.restart();
}

/** The world's database, as another process with these keys has it. */
async function beside(world, key, old?) {
  const settings = readSettings({ ...world.env, ...keys(key, old) });
  const database = await openDatabase(settings, createLog('silent'));
  onCleanup(() => database.close());
  return { database, vault: loadVault(settings), clock: world.clock, settings, onProgress() {} };
}

async function withBacklog(env, count) {
  const world = await World.start({ ...env, ...keys(OLD) });
  const hook = await world.addHook();
  await world.api('PATCH', `/hooks/${hook.id}`, { paused: true });
  await flood(world, hook, Array(count).fill({ text: 'Held' }));
  return { world, hook };
}

onBothEngines('the secret key', (envOf) => {
  it('hides a sender’s words, and changes with buttons and alerts intact', async function () {
    const world = await World.start({ ...(await envOf(this)), ...keys(OLD) });
    const hook = await world.addHook();
    const button = httpPost('https://127.0.0.1/fix', { name: 'Zebra fix' });
    const [card] = await world.deliver(hook, { text: 'Zebra crossing', potentialAction: [button] });
    await world.deliver(hook, ALERT);
    await world.deliver(hook, '{"text": "Zebra with a note",}');
    await click(world, card);
    const log = await world.drained(hook);
    const seed = world.service.store.actions.seedOf('message');
    assert.doesNotMatch(await rawDatabase(world), /zebra/i);

    await restartWith(world, OLD, NEW);
    await assert.rejects(rekey(await beside(world, NEW, OLD)), /Restart every replica/);
    await restartWith(world, NEW, OLD);
    await restartWith(world, OLD, NEW);
    await assert.rejects(restartWith(world, NEW), /in HOOKLINE_OLD_SECRET_KEYS until/);
    await assert.rejects(restartWith(world, OLD), /another key/);
    await restartWith(world, NEW, OLD);
    assert.equal((await rekey(await beside(world, NEW, OLD))).isComplete, true);
    await restartWith(world, NEW);

    assert.deepEqual(await world.drained(hook), log);
    assert.equal(world.service.store.actions.seedOf('message'), seed);
    assert.match(await click(world, card), /private address/);
    assert.match((await world.service.store.mutes.report(hook.id)).firing[0], /Zebra down/);
  });

  it('makes a replica that lacks it wait', async function () {
    const world = await World.start({ ...(await envOf(this)), ...keys(OLD) });
    const hook = await world.addHook();
    await world.deliver(hook, ALERT);
    const { database, vault, clock, settings } = await beside(world, NEW, OLD);
    const { write } = await openStore(database, vault, clock, settings);
    const { content } = await database.sql.selectFrom('alerts').selectAll().executeTakeFirst();
    await database.sql
      .updateTable('alerts')
      .set({ content: vault.seal(vault.open(content)) })
      .execute();
    const post = { hookId: hook.id, lane: hook.channelId, kind: 'post', summary: 'Newer' };
    await write([hook.id], (tx) =>
      tx.enqueue({ type: 'post', ...post, payload: '{"text":"Newer"}' }),
    );

    await eventually(() => JSON.stringify(world.logLines).includes('this replica lacks'));
    assert.equal((await world.post(hook, ALERT)).status, 503);
    await restartWith(world, OLD, NEW);
    const log = await world.drained(hook);
    assert.deepEqual(
      log.map(({ status }) => status),
      ['delivered', 'delivered'],
    );
    assert.match(wordsOf(world.messages()[1]), /Newer/);
  });

  it('is still needed after an interrupted rekey, which resumes and names damage', async function () {
    const { world } = await withBacklog(await envOf(this), 500);
    await world.service.stop();
    const options = await beside(world, NEW, OLD);
    const { sql: data } = options.database;
    const last = await data
      .selectFrom('messages')
      .selectAll()
      .orderBy('seq', 'desc')
      .executeTakeFirst();
    const payload = last.payload.subarray(0, -1);
    await data.updateTable('messages').set({ payload }).where('seq', '=', last.seq).execute();
    const onProgress = ({ table }) => assert.notEqual(table, 'messages', 'Interrupted');
    await assert.rejects(rekey({ ...options, onProgress }), /Interrupted/);
    await assert.rejects(restartWith(world, NEW), /another key/);

    assert.deepEqual(await rekey(options), {
      resealed: 300,
      unreadable: [`messages.payload of row ${last.seq}`],
      isComplete: true,
    });
    await restartWith(world, NEW);
    const [damaged] = await world.service.store.queue.load([last.seq]);
    assert.throws(damaged.payload, /damaged/);
  });

  it('changes under traffic', async function () {
    const { world, hook } = await withBacklog(await envOf(this), 500);
    // The server syncs each commit to disk here, so that it holds the write lock as long as in production.
    world.options = { wrapDialect: undefined };
    await restartWith(world, NEW, OLD);
    await world.api('PATCH', `/hooks/${hook.id}`, { paused: false });
    let result;
    const statuses = [];
    void runHookline(['rekey'], { env: world.env }).then((ended) => (result = ended));
    while (!result) statuses.push((await world.post(hook, 'Meanwhile')).status);
    assert.match(result.stdout, /no longer needed/, result.stderr);
    assert.deepEqual([...new Set(statuses)], [200]);

    await restartWith(world, NEW);
    const vault = new Vault(Buffer.from(NEW, 'base64'));
    const rows = await world.service.store.database.sql
      .selectFrom('messages')
      .selectAll()
      .where('hook_id', '=', hook.id)
      .execute();
    assert.equal(rows.length, 500 + statuses.length);
    for (const row of rows) {
      assert.match(vault.open(row.payload), /Held|Meanwhile/);
      assert.match(vault.openText(row.summary), /Held|Meanwhile/);
      assert.notEqual(row.status, 'failed');
    }
  });
});

describe('an old key', () => {
  it('may be the generated file', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    await world.deliver(hook, 'Before');
    const file = join(world.dataDir, 'secret.key');
    await restartWith(world, NEW, readFileSync(file, 'utf8'));
    const { stdout } = await runCommand(['rekey'], { env: world.env });
    assert.match(stdout, /You can remove .*secret\.key/);
    rmSync(file);
    await restartWith(world, NEW);
    assert.equal((await world.log(hook))[0].summary, 'Before');
  });

  it('is named by its place when it is mistyped', () => {
    assert.throws(
      () => readSettings(keys(NEW, `${OLD}, ${OLD.slice(4)}`)),
      /key 2 is not 32 bytes/,
    );
  });

  it('vouches for dialogs until it is gone', async () => {
    const [one, two] = [randomBytes(32), randomBytes(32)];
    const tokens = (key, old?) => new DialogTokens(new Vault(key, old), systemClock);
    const token = await tokens(one).issue({ spaceId: 'team' });
    assert.equal((await tokens(two, [one]).verify(token)).spaceId, 'team');
    await assert.rejects(tokens(two).verify(token), /expired/);
  });
});

describe('an SQLite file that cannot be rebuilt', () => {
  it('has its free pages blanked', async () => {
    const place = { env: {}, dataDir: scratchDir() };
    const database = await openDatabase(place, createLog('silent'));
    onCleanup(() => database.close());
    await sql`create table old as select ${'Zebra '.repeat(500_000)} as words`.execute(
      database.sql,
    );
    await sql`drop table old`.execute(database.sql);
    assert.match(await rawDatabase(place), /Zebra/);
    assert.equal(await scrubSqlite({ ...database, freeBytes: () => 0 }, { isIdle: false }), true);
    assert.doesNotMatch(await rawDatabase(place), /Zebra/);
  });
});
