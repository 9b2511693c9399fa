import assert from 'node:assert/strict';
import { readSettings } from '../../src/config/settings.js';
import { endpointsOf } from '../../src/teams/cloud.js';

const BOT = {
  MicrosoftAppId: 'app',
  MicrosoftAppTenantId: 'Tenant',
  MicrosoftAppPassword: 'hunter2',
};

describe('settings', () => {
  it('take blank for unset', () => {
    const { port, bot, dataDir } = readSettings({
      PORT: ' ',
      MicrosoftAppId: '',
      HOOKLINE_DATA_DIR: '',
    });
    assert.deepEqual([port, bot, dataDir], [3978, undefined, './data']);
  });

  const mistakes = [
    [{ PORT: '80a' }, /^PORT must be a whole number/],
    [{ HOOKLINE_PUBLIC_URL: 'hooks.example.com' }, /^HOOKLINE_PUBLIC_URL must hold an address/],
    [{ HOOKLINE_SECRET_KEY: 'hunter2=' }, /^HOOKLINE_SECRET_KEY must be 32 bytes.*openssl/],
    [{ HOOKLINE_OUTGOING_SECRET_A: 'hunter2!' }, /^HOOKLINE_OUTGOING_SECRET_A is not base64/],
    [{ ...BOT, MicrosoftAppType: 'SingelTenant' }, /^MicrosoftAppType must be one of/],
    [{ ...BOT, MicrosoftAppTenantId: '' }, /^MicrosoftAppTenantId is missing/],
    [{ ...BOT, MicrosoftAppPassword: '' }, /^MicrosoftAppPassword is missing/],
    [{ ...BOT, MicrosoftAppType: 'userassignedmsi' }, /^MicrosoftAppPassword must be unset/],
    [
      { ...BOT, MicrosoftAppType: 'MultiTenant', MicrosoftAppTenantId: '' },
      /^HOOKLINE_ALLOWED_TENANTS/,
    ],
  ];
  for (const [env, message] of mistakes) {
    it(`report ${message.source.slice(1)}, with no secret`, () => {
      assert.throws(
        () => readSettings(env),
        (error) => message.test(error.message) && !error.message.includes('hunter2'),
      );
    });
  }

  it('keep botbuilder’s other endpoints when one is overridden', () => {
    const endpoints = endpointsOf(
      readSettings({ ...BOT, BotOpenIdMetadata: 'https://keys.example' }).bot,
    );
    assert.equal(endpoints.ToBotFromChannelOpenIdMetadataUrl, 'https://keys.example');
    assert.equal(endpoints.ToBotFromChannelTokenIssuer, 'https://api.botframework.com');
    const government = readSettings({
      ...BOT,
      ChannelService: 'https://botframework.azure.us',
    }).bot;
    assert.equal(
      endpointsOf(government).ToBotFromChannelTokenIssuer,
      'https://api.botframework.us',
    );
  });
});
