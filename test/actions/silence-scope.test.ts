import assert from 'node:assert/strict';
import { silenceReport } from '../../src/actions/silence-call.js';
import { readPost } from '../../src/formats/read-post.js';
import { withScope } from '../../src/model/silence.js';
import { group, rewriteAlert } from '../support/alerts.js';
import { buttonsOf, click } from '../support/buttons.js';
import { cardOf, elementsOf, wordsOf } from '../support/cards.js';
import { eventually } from '../support/eventually.js';
import { afterOutage, namesIn, numbered } from '../support/queueing.js';
import { startServer } from '../support/server.js';
import { World } from '../support/world.js';

const STAGING = { instance: 'test-1', env: 'staging' };
const PRODUCTION = { instance: 'db-1', env: 'prod', severity: 'critical' };
const STAGING_LABELS = { alertname: 'DiskFull', severity: 'warning', ...STAGING };
const SILENCE = { index: 1 };

describe('the matchers of a silence', () => {
  const matchersOf = (payload) => Object.fromEntries(readPost(payload).group().matchers);

  it('are all that the firing alerts share, from Alertmanager or Grafana', () => {
    assert.deepEqual(matchersOf(group([STAGING])), STAGING_LABELS);
    assert.deepEqual(matchersOf({ ...group([STAGING]), orgId: 1 }), STAGING_LABELS);
    assert.deepEqual(matchersOf(group(['a', 'b', 'c'], { env: 'staging' })), {
      alertname: 'DiskFull',
      severity: 'warning',
      env: 'staging',
    });
  });

  it('are not widened by resolved alerts, or for those that were left out', () => {
    const withResolved = group([{ ...PRODUCTION, status: 'resolved' }, STAGING]);
    assert.deepEqual(matchersOf(withResolved), STAGING_LABELS);
    const truncated = { truncatedAlerts: 9, commonLabels: { alertname: 'DiskFull' } };
    assert.deepEqual(matchersOf({ ...group([STAGING]), ...truncated }), STAGING_LABELS);
  });

  it('are none when the alerts share no label, whatever the group claims', () => {
    const alerts = [{ labels: { alertname: 'A' } }, { labels: { alertname: 'B' } }];
    assert.deepEqual(matchersOf({ alerts, groupLabels: { alertname: 'A' } }), {});
  });

  it('are reported with quotes, and long values shortened', () => {
    const matchers = Object.entries({ path: 'C:\\ "x", y', long: 'z'.repeat(3000) });
    const report = silenceReport({ by: 'Ada', from: 0, until: 1, matchers });
    assert.ok(report.endsWith(`{path="C:\\\\ \\"x\\", y", long="${'z'.repeat(99)}…"}.`), report);
  });

  it('are remembered for the last four different cards', () => {
    const scopes = [...'1234256'].reduce((all, n) => withScope(all, [['n', n]], undefined), []);
    assert.equal(scopes.map(({ matchers }) => matchers[0][1]).join(''), '4256');
  });
});

describe('Silence on a card', () => {
  async function scene() {
    const world = await World.start({ HOOKLINE_ACTION_ALLOW: '127.0.0.1' });
    const target = await startServer(() => ({ body: { silenceID: 's-1' } }));
    const hook = await world.addHook('Prometheus', world.alerts, { alertmanagerUrl: target.url });
    const api = (method, path, body?) => world.api(method, `/hooks/${hook.id}${path}`, body);
    const card = async () => (await world.drained(hook), structuredClone(world.messages()[0]));
    const post = async (...members) => (await world.post(hook, group(members)), card());
    const silences = () =>
      target.requests.map(({ body }) =>
        Object.fromEntries(JSON.parse(body).matchers.map(({ name, value }) => [name, value])),
      );
    return { world, hook, api, card, post, silences };
  }

  it('leaves out an alert that joined after the card was drawn', async () => {
    const { world, card, post, silences } = await scene();
    const before = await post(STAGING);
    const after = await post(STAGING, PRODUCTION);
    assert.match(await click(world, before, SILENCE), /instance="test-1", env="staging"/);
    assert.doesNotMatch(wordsOf(await card()), /Silenced by/);

    assert.match(await click(world, after, SILENCE), /every alert with \{alertname="DiskFull"\}/);
    assert.match(wordsOf(await card()), /Silenced by/);
    assert.match(await click(world, after, { ...SILENCE, inputs: { scope: 'x' } }), /out of date/);
    assert.deepEqual(silences(), [STAGING_LABELS, { alertname: 'DiskFull' }]);
  });

  it('stops counting when an alert outside it joins', async () => {
    const { world, card, post } = await scene();
    await click(world, await post(STAGING), SILENCE);
    await card();
    assert.match(wordsOf(await post(STAGING)), /Silenced by/);
    assert.doesNotMatch(wordsOf(await post(STAGING, PRODUCTION)), /Silenced by/);
  });

  it('matches its own alerts in a digest', async () => {
    const { world, hook, card, silences } = await scene();
    await afterOutage(world, hook, async () => {
      for (const instance of numbered(65))
        await world.post(hook, group([{ ...STAGING, instance }]));
    });
    await card();
    const digest = world.messages().find((message) => buttonsOf(message).length > 4);
    // Each entry has four buttons, so this is the first Silence of the second entry.
    await click(world, digest, { index: 5 });
    assert.deepEqual(silences(), [{ ...STAGING_LABELS, instance: namesIn([digest])[1] }]);
  });

  it('gives the link to the form the same matchers', async () => {
    const { api, post } = await scene();
    await api('PATCH', '', { alertmanagerUrl: null });
    const links = elementsOf(cardOf(await post(STAGING)), 'Action.OpenUrl');
    assert.equal(
      decodeURIComponent(links.find(({ title }) => title === 'Silence').url.split('filter=')[1]),
      '{alertname="DiskFull", severity="warning", instance="test-1", env="staging"}',
    );
  });

  it('reads the labels from the post, for an alert stored with only its group’s', async () => {
    const { world, hook, api, card, post, silences } = await scene();
    const { alert: id } = buttonsOf(await post(STAGING))[0].data;
    const makeOld = () =>
      rewriteAlert(world, hook.id, id, ({ scopes, ...alert }) => ({
        ...alert,
        matchers: [['alertname', 'DiskFull']],
      }));
    await makeOld();
    const old = await card();
    assert.deepEqual(buttonsOf(old)[1].data, { alert: id, hours: 1 });
    assert.match(await click(world, old, SILENCE), /env="staging"/);
    await eventually(() => /Silenced by/.test(wordsOf(world.messages()[0])));

    assert.equal((await api('PATCH', '', { paused: true })).status, 200);
    await world.post(hook, group([STAGING, PRODUCTION]));
    assert.match(await click(world, old, { index: 2 }), /out of date/);
    await makeOld();
    assert.match(await click(world, old, { index: 3 }), /out of date/);
    assert.deepEqual(silences(), [STAGING_LABELS]);
  });
});
