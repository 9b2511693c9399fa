import assert from 'node:assert/strict';
import { TENANT_ID } from '../../src/sandbox/teams/workspace.js';
import { eventually } from '../support/eventually.js';
import { onBothEngines } from '../support/postgres.js';
import { World } from '../support/world.js';

const MISTYPED = '19:mistyped@thread.tacv2';

/** Teams whose channels the bot has never listed, with one such channel in each. */
async function unmetChannels(world, count) {
  const rooms = [];
  for (let number = 0; number < count; number++) {
    const team = world.teams.workspace.addTeam(`Team ${number}`);
    const region = { tenantId: TENANT_ID, serviceUrl: `${world.teams.url}/` };
    await world.service.store.directory.learnSpace({ id: team.id, kind: 'team', ...region });
    rooms.push(world.teams.workspace.addChannel(team, 'Unmet'));
  }
  world.calls.length = 0;
  return rooms;
}

const add = (world, channelId, teamId?) =>
  world.api('POST', '/hooks', { name: 'CI', channelId, teamId });

onBothEngines('finding a channel', (envOf) => {
  it('needs no search for those that a team had at the install, or for a malformed id', async function () {
    const world = await World.start(await envOf(this));
    world.calls.length = 0;
    assert.equal((await add(world, world.alerts.id)).status, 201);
    const { status, body } = await add(world, encodeURIComponent(world.alerts.id));
    assert.equal(status, 404);
    assert.match(body.error.message, /looks like 19:/);
    assert.deepEqual(world.calls, []);
  });

  it('asks only the team that teamId names', async function () {
    const world = await World.start(await envOf(this));
    const room = (await unmetChannels(world, 5))[3];
    assert.match((await add(world, room.id, MISTYPED)).body.error.message, /teamId/);
    assert.equal((await add(world, room.id, room.team.id)).status, 201);
    assert.equal(world.calls.length, 1);
  });

  it('finds an unmet one among a few teams, and does not take a fault for its absence', async function () {
    const world = await World.start(await envOf(this));
    const [first, second] = await unmetChannels(world, 2);
    world.teams.connector.fault = ({ conversationId }) =>
      conversationId === first.team.id ? { status: 502 } : undefined;
    await eventually(async () => (await add(world, second.id)).status === 201);
    await eventually(async () => (await add(world, first.id)).status === 503);
  });

  it('answers before all of many teams have, goes on asking, and remembers', async function () {
    const world = await World.start(await envOf(this));
    const rooms = await unmetChannels(world, 60);
    let release;
    let asked = 0;
    const held = new Promise((resolve) => (release = resolve));
    world.teams.connector.fault = () => (asked++, held);

    const { status, body } = await add(world, MISTYPED);
    assert.equal(status, 404);
    assert.match(body.error.message, /teamId.*still asking its 61 teams/);
    assert.ok(asked <= 8);

    release();
    await eventually(async () => !/still/.test((await add(world, MISTYPED)).body.error.message));
    assert.equal((await add(world, MISTYPED)).status, 404);
    assert.equal((await add(world, rooms.at(-1).id)).status, 201);
    assert.equal(world.calls.filter((call) => call.status === 200).length, 61);
  });
});
