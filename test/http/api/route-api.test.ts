import assert from 'node:assert/strict';
import { PEOPLE } from '../../../src/sandbox/teams/workspace.js';
import { onBothEngines } from '../../support/postgres.js';
import { World } from '../../support/world.js';

const withFacts = (facts) => ({
  '@type': 'MessageCard',
  title: 'Disk',
  sections: [{ facts: Object.entries(facts).map(([name, value]) => ({ name, value })) }],
});

describe('setting routes', () => {
  it('names the field of each likely mistake, in plain words', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    for (const [routes, message] of [
      [{ drop: true }, 'routes: must be a list'],
      [['drop'], 'routes.0: must be a set of fields'],
      [[{ channel: 'a' }], 'routes.0.channel: is not a field. The fields are when, drop, channels'],
      [[{ when: 'env=prod' }], 'routes.0.when: must be a set of names with their values'],
      [[{ when: { env: null } }], 'routes.0.when.env: must be a text'],
      [[{ drop: 'yes' }], 'routes.0.drop: must be true or false'],
      [[{ channels: 'a' }], 'routes.0.channels: must be a list'],
      [[{ channels: [''] }], 'routes.0.channels.0: must not be empty'],
      [[{}, { channels: ['Alerts'] }], 'routes.1.channels.0: is no conversation'],
      [[{ mention: ['@Ada'] }], 'routes.0.mention.0: must be a sign-in name'],
      [[{ escalate: { mention: ['a@b.c'] } }], 'routes.0.escalate.afterSeconds: is missing'],
      [[{ escalate: { afterSeconds: '15m' } }], 'routes.0.escalate.afterSeconds: must be a number'],
      [[{ drop: true, direct: ['a@b.c'] }], 'routes.0.direct: has no effect with drop'],
      [Array(101).fill({}), 'routes: must be at most 100 items'],
    ]) {
      const { status, body } = await world.api('PATCH', `/hooks/${hook.id}`, { routes });
      assert.deepEqual([status, body.error.message.slice(0, message.length)], [400, message]);
    }
  });

  it('lets a person name only their own channels, and tells nothing of others', async () => {
    const world = await World.start();
    const sales = world.teams.workspace.addTeam('Sales', [PEOPLE.outsider]);
    await world.teams.client.install(sales);
    const { id } = await world.addHook();
    const token = await world.teams.identity.signInToken(PEOPLE.member);
    const routesTo = (channel) => ({ routes: [{ drop: true }, { channels: [channel] }] });
    const refusal = {
      code: 'forbidden',
      message: 'routes.1.channels.0: is not a channel where you may manage hooks',
    };
    for (const channel of [sales.id, '19:unknown@thread.tacv2']) {
      const made = { name: 'Mine', channelId: world.alerts.id, ...routesTo(channel) };
      for (const { status, body } of [
        await world.api('POST', '/hooks', made, token),
        await world.api('PATCH', `/hooks/${id}`, routesTo(channel), token),
      ])
        assert.deepEqual([status, body.error], [403, refusal]);
    }
    const patch = async (...args) => (await world.api('PATCH', `/hooks/${id}`, ...args)).status;
    assert.equal(await patch(routesTo(world.general.id), token), 200);
    assert.equal(await patch(routesTo(sales.id)), 200);
    assert.equal(await patch({ paused: true }, token), 200);
  });

  it('keeps a Workflows hook to its flow', async () => {
    const world = await World.start();
    const flow = { name: 'Flow', workflowUrl: `${world.url}/flow` };
    const made = await world.api('POST', '/hooks', { ...flow, routes: [{ direct: ['a@b.c'] }] });
    assert.match(made.body.error.message, /^routes\.0\.direct: a Workflows hook/);
    const { id } = (await world.api('POST', '/hooks', { ...flow, routes: [{ drop: true }] })).body;
    const routes = [{ channels: [world.alerts.id] }];
    const { status, body } = await world.api('PATCH', `/hooks/${id}`, { routes });
    assert.deepEqual([status, body.error.message.split(':')[0]], [400, 'routes.0.channels']);
  });
});

describe('the route tester', () => {
  it('says where a sloppy payload would go and why, and posts nothing', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    const escalate = { afterSeconds: 60, mention: ['lead@example.com'] };
    const routes = [
      { when: { Env: 'staging' }, drop: true },
      { when: { team: 'db' }, drop: true },
      { when: { title: 'disk*' }, mention: ['{owner}', 'a@example.com'], escalate, continue: true },
      { channels: [], direct: ['b@example.com'] },
      { drop: true },
    ];
    const test = (body) => world.api('POST', `/hooks/${hook.id}/routes/test?label.env=prod`, body);
    const { body } = await test({ payload: "{title: 'Disk full', text: 'a',}", routes });
    assert.deepEqual(body.routes, [
      { outcome: 'mismatched', label: 'Env', wanted: ['staging'], value: 'prod' },
      { outcome: 'mismatched', label: 'team', wanted: ['db'], value: null },
      { outcome: 'matched' },
      { outcome: 'matched' },
      { outcome: 'not-reached' },
    ]);
    assert.deepEqual(body.copies, [
      { channelId: world.alerts.id, person: null, mention: ['a@example.com'] },
      { channelId: null, person: 'b@example.com', mention: [] },
    ]);
    assert.deepEqual(body.escalations, [escalate]);
    assert.match(body.problems[0], /“owner” names nobody/);
    assert.deepEqual(
      [(await test({})).status, (await test({ messageId: 'x' })).status],
      [400, 404],
    );
    assert.deepEqual(await world.log(hook), []);
  });
});

onBothEngines('the log of a routed hook', (envOf) => {
  it('shows each copy, and offers labels without their secrets', async function () {
    const world = await World.start(await envOf(this));
    const channels = [world.alerts.id, world.general.id];
    const routes = [{ when: { env: 'test' }, drop: true }, { channels }];
    const hook = await world.addHook('CI', world.alerts, { routes });
    const path = `/hooks/${hook.id}`;
    await world.post(hook, withFacts({ Env: 'test' }));
    const url = `${hook.url}?label.team=db&label.password=hunter2`;
    const { id } = await world.post({ url }, withFacts({ Env: 'prod' }));
    assert.deepEqual(
      (await world.drained(hook)).map(({ status, channelId, postId }) => [
        status,
        channelId,
        postId,
      ]),
      [['dropped', null, null], ...channels.map((channel) => ['delivered', channel, id])],
    );

    const { labels, matchedRoutes, copies } = (await world.api('GET', `${path}/messages/${id}`))
      .body;
    assert.deepEqual([labels.team, labels.password, matchedRoutes], ['db', '••••••', [1]]);
    assert.deepEqual(
      copies.map(({ channelId, status }) => [channelId, status]),
      [[world.general.id, 'delivered']],
    );

    const { items } = (await world.api('GET', `${path}/labels`)).body;
    const offered = Object.fromEntries(items.map(({ name, values }) => [name, values]));
    assert.deepEqual(
      [offered.env, offered.team, offered.password],
      [['prod', 'test'], ['db'], ['••••••']],
    );

    const guess = {
      messageId: id,
      routes: [{ when: { password: 'h*' } }, { when: { team: 'db' } }],
    };
    const tried = (await world.api('POST', `${path}/routes/test`, guess)).body;
    assert.deepEqual(
      tried.routes.map(({ outcome }) => outcome),
      ['mismatched', 'matched'],
    );
  });
});
