import assert from 'node:assert/strict';
import { loadConfig } from '../../src/service/config-file.js';
import { configWith } from '../support/files.js';
import { startServer } from '../support/server.js';
import { World } from '../support/world.js';

const ENV = { HOOKLINE_FEED_ALLOW: '127.0.0.1', TOKEN: '1a'.repeat(16), SECRET: 'a-secret' };
const RSS = '<rss version="2.0"><channel><title>News</title></channel></rss>';
const LOGIN = `Basic ${btoa('ada:hunter22')}`;
const withLogin = (url) => url.replace('//', '//ada:hunter22@');
const fileOf = (channelId, fields) =>
  configWith(
    JSON.stringify({ hooks: [{ name: 'News', channelId, tokenEnv: 'TOKEN', ...fields }] }),
  );

async function scene() {
  const world = await World.start(ENV);
  const site = await startServer(() => ({ body: RSS }));
  const declare = async (fields) => {
    Object.assign(world.env, fileOf(world.alerts.id, fields));
    await world.restart();
    return (await world.api('GET', '/hooks')).body.items[0];
  };
  /** Has the feed read now, and gives the login that came with the request. */
  const loginSent = async ({ id }, server = site) => {
    await world.api('POST', `/hooks/${id}/poll`);
    return server.requests.at(-1).headers.authorization;
  };
  return { world, site, declare, loginSent };
}

describe('what is removed from hookline.yaml', () => {
  it('stops applying, be it a login, a proof or a rule', async () => {
    const { world, site, declare, loginSent } = await scene();
    const least = { feed: { url: site.url }, alertmanagerUrl: `${site.url}/am` };
    const settingsOf = ({ feedStatus, health, traffic, ...settings }) => settings;
    const plain = await declare(least);
    const full = await declare({
      feed: { url: withLogin(site.url), everySeconds: 60 },
      alertmanagerUrl: withLogin(least.alertmanagerUrl),
      proof: { scheme: 'github', secretEnv: 'SECRET' },
      senderAppIds: ['11111111-1111-4111-8111-111111111111'],
      buttons: { users: ['ada@example.com'], hosts: ['a.example'], guests: false, singleUse: true },
      routes: [{ drop: true }],
      iconUrl: 'https://example.com/a.png',
      expiresAt: '2099-01-01T00:00:00Z',
      expectEverySeconds: 3600,
      reminders: false,
      digest: false,
      paused: true,
    });
    const silenceLogin = () =>
      world.service.store.hooks.alertmanagerAuthorization(full.id, site.url);
    assert.deepEqual([await loginSent(full), await silenceLogin()], [LOGIN, LOGIN]);

    assert.deepEqual(settingsOf(await declare(least)), settingsOf(plain));
    assert.deepEqual([await loginSent(full), await silenceLogin()], [undefined, undefined]);
  });

  it('loses a login that an older version kept after its removal', async () => {
    const { world, site, declare, loginSent } = await scene();
    const hook = await declare({ feed: { url: withLogin(site.url) } });
    const fields = { feed: { url: site.url } };
    const [entry] = loadConfig({ ...world.env, ...fileOf(world.alerts.id, fields) }).declared;
    // That version stored this digest for the entry without the login, and left the feed as it was.
    const {
      database,
      declarations: { vault },
    } = world.service.store;
    const declaration = vault.derive(`declaration ${JSON.stringify(entry)}`).toString('base64url');
    await database.sql.updateTable('hooks').set({ declaration }).execute();

    await declare(fields);
    assert.equal(await loginSent(hook), undefined);
  });

  it('cannot be kept by pasting the address as it is shown', () => {
    const file = fileOf('19:a@thread.tacv2', {
      feed: { url: 'https://a.example/?token=REDACTED' },
    });
    assert.throws(() => loadConfig({ ...ENV, ...file }), /line 1: url: must be given in full/);
  });
});

describe('a feed’s login in the API', () => {
  it('stays through a new interval, and goes neither to a new address nor back to the old', async () => {
    const { world, site, loginSent } = await scene();
    const other = await startServer(() => ({ body: RSS }));
    const hook = await world.addHook('News', world.alerts, { feed: { url: withLogin(site.url) } });
    const after = async (feed, server = site) => {
      assert.equal((await world.api('PATCH', `/hooks/${hook.id}`, { feed })).status, 200);
      return loginSent(hook, server);
    };
    assert.equal(await after({ everySeconds: 60 }), LOGIN);
    assert.equal(await after({ url: other.url }, other), undefined);
    assert.equal(await after({ url: site.url }), undefined);
    assert.equal(await after({ url: withLogin(site.url) }), LOGIN);
    assert.equal(await after({ url: `${site.url}/another` }), undefined);
  });
});
