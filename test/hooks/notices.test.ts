import assert from 'node:assert/strict';
import { DAY, HOUR, SECOND } from '../../src/runtime/clock.js';
import { noteTrouble } from '../../src/delivery/note-trouble.js';
import { connectorError } from '../../src/sandbox/teams/connector-api.js';
import { PEOPLE } from '../../src/sandbox/teams/workspace.js';
import { notices as migration } from '../../src/store/migrations/008-notices.js';
import { noticeTimers } from '../../src/store/migrations/021-jobs.js';
import { cardOf, wordsOf } from '../support/cards.js';
import { eventually } from '../support/eventually.js';
import { idle } from '../support/idle.js';
import { onBothEngines } from '../support/postgres.js';
import { startServer } from '../support/server.js';
import { World } from '../support/world.js';

const button = (message, title) => cardOf(message).actions.find((action) => action.title === title);

/** Moves time on, lets the timers that are then due fire, and returns the notices. */
async function after(world, ms, room?) {
  const { store } = world.service;
  await idle();
  world.clock.advance(ms);
  await world.clock.sleep(2 * SECOND);
  const { sql } = store.database;
  const queued = sql.selectFrom('messages').select('id').where('status', '=', 'queued');
  await eventually(async () => !(await queued.where('hook_id', 'is', null).executeTakeFirst()));
  return world.notices(room);
}

const note = ({ service }, { id }, trouble) =>
  service.store.write([id], (tx) => noteTrouble(tx, id, trouble));

function refusing(world, word, answer = connectorError(403, 'NotAllowed')) {
  world.teams.connector.fault = ({ activity }) =>
    JSON.stringify(activity)?.includes(word) ? answer : undefined;
}

onBothEngines('notices', (envOf) => {
  it('tell of failures once an hour, and keep later ones for the next', async function () {
    const world = await World.start(await envOf(this));
    const hook = await world.addHook();
    refusing(world, 'doomed');
    await world.deliver(hook, { text: 'doomed 1' });
    const first = await eventually(() => world.notices()[0]);
    assert.match(wordsOf(first), /“CI” could not post\n1 message failed.*403 NotAllowed/);

    await world.deliver(hook, { text: 'doomed 2' });
    await world.deliver(hook, { text: 'doomed 3' });
    await world.restart();
    assert.equal((await after(world, HOUR / 2)).length, 1);
    assert.match(wordsOf((await after(world, HOUR / 2))[1]), /2 messages failed/);
    assert.equal((await after(world, 2 * HOUR)).length, 2);
    assert.equal((await world.log(hook)).length, 3);
  });

  it('have buttons for managers only, and Retry leaves what was discarded', async function () {
    const world = await World.start(await envOf(this));
    const hook = await world.addHook();
    refusing(world, 'doomed');
    await world.deliver(hook, { text: 'doomed' });
    await world.api('PATCH', `/hooks/${hook.id}`, { paused: true });
    await world.post(hook, { text: 'unwanted' });
    await world.api('POST', `/hooks/${hook.id}/discard`);
    await world.api('PATCH', `/hooks/${hook.id}`, { paused: false });
    const [notice] = await after(world, 2 * SECOND);
    refusing(world, 'nothing more');

    const press = async (title, from) =>
      JSON.stringify(await world.teams.client.press(notice, button(notice, title), from));
    assert.match(await press('Retry', PEOPLE.guest), /Guests cannot/);
    assert.match(await press('Manage', PEOPLE.outsider), /not a member/);
    assert.match(await press('Manage', PEOPLE.member), /\/tab#token=/);
    assert.match(await press('Retry', PEOPLE.member), /Sending 1 of/);
    const statuses = (await world.drained(hook)).map(({ status }) => status);
    assert.deepEqual(statuses, ['delivered', 'discarded']);
  });

  it('tell of a full backlog, and of a late one once, but not while it is paused', async function () {
    const world = await World.start({ ...(await envOf(this)), HOOKLINE_MAX_BACKLOG: '1' });
    const hook = await world.addHook();
    await world.api('PATCH', `/hooks/${hook.id}`, { paused: true });
    await world.post(hook, { text: 'slow' });
    assert.equal((await world.post(hook, { text: 'one too many' })).status, 503);
    await world.restart();
    assert.match(wordsOf((await after(world, SECOND))[0]), /turned posts away\n.*backlog is full/);
    assert.equal((await after(world, 5 * HOUR)).length, 1);

    refusing(world, 'slow', connectorError(503, 'Busy'));
    await world.api('PATCH', `/hooks/${hook.id}`, { paused: false });
    assert.equal((await after(world, HOUR)).length, 1);
    assert.match(wordsOf((await after(world, HOUR))[1]), /is behind\n.*waited 2 hours/);
    assert.equal((await after(world, 3 * HOUR)).length, 2);
  });

  it('tell of each expiry once', async function () {
    const world = await World.start(await envOf(this));
    const expiresAt = new Date(world.clock.now() + 5 * DAY).toISOString();
    const hook = await world.addHook('CI', world.alerts, { expiresAt });
    assert.equal((await after(world, DAY)).length, 0);
    const [notice] = await after(world, DAY);
    assert.match(wordsOf(notice), /is about to expire/);
    assert.equal(button(notice, 'Retry'), undefined);
    await world.api('PATCH', `/hooks/${hook.id}`, { expiresAt, digest: false });
    assert.equal((await after(world, DAY)).length, 1);

    const later = new Date(world.clock.now() + DAY).toISOString();
    await world.api('PATCH', `/hooks/${hook.id}`, { expiresAt: later });
    assert.equal((await after(world, SECOND)).length, 2);
    assert.equal((await after(world, 9 * DAY)).length, 2);
  });

  it('count a copy without naming its place, and not a refusal that became a mention', async function () {
    const world = await World.start(await envOf(this));
    const hook = await world.addHook();
    refusing(world, 'doomed');
    const { sql } = world.service.store.database;
    const failed = { hook_id: hook.id, kind: 'post', priority: 1, status: 'failed', summary: '' };
    const at = world.clock.now();
    const row = { ...failed, payload: Buffer.from(''), created_at: at, settled_at: at };
    await sql
      .insertInto('messages')
      .values([
        { ...row, id: 'a', lane: '19:secret', error: 'Teams answered 403 (in Layoffs)' },
        { ...row, id: 'b', lane: 'direct bob 19:x', error: 'No', shown_as: 'mention' },
      ])
      .execute();
    await sql.updateTable('hooks').set({ failed: 2 }).execute();
    await note(world, hook, { failedSince: at });
    const [notice] = await after(world, 2 * SECOND);
    assert.match(wordsOf(notice), /1 message failed.*another channel.*answered 403$/);
  });

  it('say nothing of failures from before the upgrade, and do of a coming expiry', async function () {
    const world = await World.start(await envOf(this));
    const expiresAt = new Date(world.clock.now() + 5 * DAY).toISOString();
    const hook = await world.addHook('CI', world.alerts, { expiresAt });
    refusing(world, 'doomed');
    const { sql, engine } = world.service.store.database;
    await note(world, hook, { toldAt: world.clock.now() });
    await world.deliver(hook, { text: 'doomed' });
    await sql.transaction().execute(async (commit) => {
      await commit.deleteFrom('timers').execute();
      await commit.schema.dropIndex('messages_failures').execute();
      for (const name of ['delay_told_at', 'requeued_at', 'loss_told'])
        await commit.schema.alterTable('hooks').dropColumn(name).execute();
      await commit.schema.alterTable('hooks').addColumn('noticed_at', 'bigint').execute();
      await migration(commit, engine);
      await noticeTimers(commit, engine);
    });
    assert.equal((await after(world, DAY)).length, 0);
    assert.match(wordsOf((await after(world, DAY))[0]), /is about to expire/);
  });

  it('tell the maker once of a lost channel, and log it where there is none', async function () {
    const world = await World.start(await envOf(this));
    const { workspace, client, identity } = world.teams;
    const chats = [PEOPLE.member, PEOPLE.teammate].map((person) =>
      workspace.addPersonalChat(person, person.name),
    );
    for (const chat of chats) await client.install(chat);
    await world.ask('hook add Chat', { room: world.alerts, from: PEOPLE.member });
    const token = await identity.signInToken(PEOPLE.teammate);
    await world.api('POST', '/hooks', { name: 'Tab', channelId: world.alerts.id }, token);
    const ownerless = await world.addHook();

    await client.channelEvent('channelDeleted', world.alerts);
    const isLogged = ({ hookId, msg }) => hookId === ownerless.id && /maker is not/.test(msg);
    await eventually(() => world.logLines.some(isLogged));
    await after(world, SECOND);
    await after(world, 2 * HOUR);
    assert.deepEqual(
      chats.map((chat) => world.notices(chat).map(({ content }) => content.summary)),
      [['Your hook “Chat” has lost its channel'], ['Your hook “Tab” has lost its channel']],
    );
  });
});

describe('notices', () => {
  it('reach a flow without buttons, and one that fails causes no other', async () => {
    const world = await World.start();
    const flow = await startServer(() => ({ status: 400, body: 'bad sig=hush' }));
    const hook = await world.addHook('Flow', null, { workflowUrl: `${flow.url}/run?sig=hush` });
    await world.deliver(hook, { text: 'a' });
    await after(world, 2 * SECOND);
    await after(world, 2 * HOUR);
    assert.equal(flow.requests.length, 2);
    assert.match(flow.requests[1].body, /could not post/);
    assert.doesNotMatch(flow.requests[1].body, /Action\.|hush/);
  });

  it('do not pile up while Teams is down', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    const { timers, database } = world.service.store;
    refusing(world, 'message', connectorError(503, 'Busy'));
    await note(world, hook, { refusals: { first: 'First.' } });
    await eventually(() => world.calls.some(({ status }) => status === 503));
    await note(world, hook, { refusals: { second: 'Second.' } });
    world.clock.advance(2 * HOUR);
    await world.clock.sleep(2 * SECOND);
    assert.equal((await database.sql.selectFrom('messages').select('id').execute()).length, 1);
    assert.deepEqual((await timers.ofHook('notice', hook.id)).data.refusals, { second: 'Second.' });

    refusing(world, 'nothing more');
    await after(world, HOUR);
    assert.match(wordsOf((await after(world, HOUR))[1]), /Second\./);
  });
});
