import type { BotSettings } from './bot-settings.js';
import type { SettingReader } from './setting-reader.js';

/** Whose tokens the tab and senders may bring. Ids are in lower case. */
export interface EntraSettings {
  /** The app registration that tokens must be for. A managed identity cannot be one. */
  appId: string | undefined;
  authority: string;
  tenants: string[];
}

export function readEntraAppId(reader: SettingReader): string | undefined {
  const isRegistration = reader.text('MicrosoftAppType')?.toLowerCase() !== 'userassignedmsi';
  return (
    reader.text('HOOKLINE_ENTRA_APP_ID') ??
    (isRegistration ? reader.text('MicrosoftAppId') : undefined)
  )?.toLowerCase();
}

export function readEntraSettings(
  reader: SettingReader,
  bot: BotSettings | undefined,
): EntraSettings {
  const cloud = bot?.endpoints.ChannelService
    ? 'https://login.microsoftonline.us'
    : 'https://login.microsoftonline.com';
  return {
    appId: readEntraAppId(reader),
    authority: reader.webUrl('HOOKLINE_ENTRA_AUTHORITY')?.href.replace(/\/+$/, '') ?? cloud,
    tenants:
      bot?.allowedTenants ?? reader.list('MicrosoftAppTenantId').map((id) => id.toLowerCase()),
  };
}
