import type { SettingReader } from './setting-reader.js';

const APP_TYPES = ['SingleTenant', 'UserAssignedMSI', 'MultiTenant'] as const;
const US_GOVERNMENT = 'https://botframework.azure.us';

/** botbuilder's endpoint overrides, under its own names. */
export const ENDPOINT_SETTINGS = [
  'ChannelService',
  'ValidateAuthority',
  'ToBotFromChannelOpenIdMetadataUrl',
  'BotOpenIdMetadata',
  'ToBotFromChannelTokenIssuer',
  'ToBotFromEmulatorOpenIdMetadataUrl',
  'ToChannelFromBotLoginUrl',
  'ToChannelFromBotOAuthScope',
  'OAuthUrl',
  'OAuthApiEndpoint',
  'CallerId',
] as const;

export interface BotSettings {
  appId: string;
  appType: (typeof APP_TYPES)[number];
  tenantId?: string;
  password?: string;
  certificateThumbprint?: string;
  certificatePrivateKey?: string;
  endpoints: Partial<Record<(typeof ENDPOINT_SETTINGS)[number], string>>;
  /** In lower case; `*` admits any. */
  allowedTenants: string[];
}

export function readBotSettings(reader: SettingReader): BotSettings | undefined {
  const appId = reader.text('MicrosoftAppId');
  if (!appId) return undefined;

  const tenantId = reader.text('MicrosoftAppTenantId');
  const listed = reader.list('HOOKLINE_ALLOWED_TENANTS');
  const bot: BotSettings = {
    appId,
    // botbuilder takes a missing or misspelt type for MultiTenant, which can no longer be created.
    appType: reader.choice('MicrosoftAppType', APP_TYPES) ?? 'SingleTenant',
    tenantId,
    password: reader.text('MicrosoftAppPassword'),
    certificateThumbprint: reader.text('CertificateThumbprint'),
    certificatePrivateKey: reader.text('CertificatePrivateKey'),
    endpoints: Object.fromEntries(ENDPOINT_SETTINGS.map((name) => [name, reader.text(name)])),
    allowedTenants: (listed.length > 0 || !tenantId ? listed : [tenantId]).map((id) =>
      id.toLowerCase(),
    ),
  };
  checkTenant(bot, reader);
  checkCredential(bot, reader);
  if ((bot.endpoints.ChannelService ?? US_GOVERNMENT) !== US_GOVERNMENT) {
    reader.complain(
      'ChannelService',
      `must be unset, or ${US_GOVERNMENT} for US Government. The China cloud is not supported.`,
    );
  }
  return bot;
}

export function servesTenant(bot: BotSettings, tenantId: string): boolean {
  return bot.allowedTenants.some(
    (allowed) => allowed === '*' || allowed === tenantId.toLowerCase(),
  );
}

function checkTenant(bot: BotSettings, reader: SettingReader): void {
  if (!bot.tenantId && bot.appType !== 'MultiTenant') {
    reader.complain(
      'MicrosoftAppTenantId',
      "is missing. Copy it from the Azure Bot's Configuration.",
    );
  } else if (bot.allowedTenants.length === 0) {
    reader.complain('HOOKLINE_ALLOWED_TENANTS', 'is missing. List the tenant ids to serve, or *.');
  }
}

function checkCredential(bot: BotSettings, reader: SettingReader): void {
  if (bot.appType === 'UserAssignedMSI') {
    if (bot.password) reader.complain('MicrosoftAppPassword', 'must be unset for UserAssignedMSI.');
  } else if (Boolean(bot.certificateThumbprint) !== Boolean(bot.certificatePrivateKey)) {
    reader.complain('CertificateThumbprint', 'and CertificatePrivateKey must be set together.');
  } else if (!bot.password && !bot.certificateThumbprint) {
    reader.complain('MicrosoftAppPassword', 'is missing. Set a client secret, or a certificate.');
  }
}
