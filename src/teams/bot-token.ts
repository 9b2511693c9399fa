import { ConfigurationServiceClientCredentialFactory } from 'botbuilder';
import { AppCredentials } from 'botframework-connector';
import type { BotSettings } from '../config/bot-settings.js';
import { endpointsOf } from './cloud.js';

/** Gives the bot's access token for the Bot Connector; `refresh` passes over a cached one. */
export type BotToken = (options?: { refresh?: boolean }) => Promise<string>;

export const noBotToken: BotToken = () =>
  Promise.reject(new Error('MicrosoftAppId is not set, so there is no bot to post with'));

/** Tokens from Entra, by password, certificate or managed identity. */
export function entraBotToken(bot: BotSettings): BotToken {
  const endpoints = endpointsOf(bot);
  const factory = new ConfigurationServiceClientCredentialFactory({
    MicrosoftAppId: bot.appId,
    MicrosoftAppType: bot.appType,
    MicrosoftAppTenantId: bot.tenantId,
    MicrosoftAppPassword: bot.password,
    CertificateThumbprint: bot.certificateThumbprint,
    CertificatePrivateKey: bot.certificatePrivateKey,
  });
  let credentials: unknown;
  let fetching: Promise<string> | undefined;

  async function fetchToken(refresh = false): Promise<string> {
    credentials ??= await factory.createCredentials(
      bot.appId,
      endpoints.ToChannelFromBotOAuthScope,
      endpoints.ToChannelFromBotLoginUrl,
      endpoints.ValidateAuthority,
    );
    if (!(credentials instanceof AppCredentials))
      throw new TypeError('Unknown kind of credentials');
    return credentials.getToken(refresh);
  }

  // Shared, so that a hundred channels starting at once ask Entra once.
  return (options) =>
    (fetching ??= fetchToken(options?.refresh).finally(() => (fetching = undefined)));
}
