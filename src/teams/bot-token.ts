import { ConfigurationServiceClientCredentialFactory } from 'botbuilder';
import { AppCredentials, CertificateAppCredentials } from 'botframework-connector';
import type { BotSettings } from '../config/bot-settings.js';
import { authorityOf, endpointsOf } from './cloud.js';

/** Gives the bot's access token for the Bot Connector; `refresh` passes over a cached one. */
export type BotToken = (options?: { refresh?: boolean }) => Promise<string>;

export const noBotToken: BotToken = () =>
  Promise.reject(new Error('MicrosoftAppId is not set, so there is no bot to post with'));

/** Tokens from Entra, by password, certificate or managed identity. */
export function entraBotToken(bot: BotSettings): BotToken {
  let credentials: AppCredentials | undefined;
  let fetching: Promise<string> | undefined;

  async function fetchToken(refresh = false): Promise<string> {
    credentials ??= await credentialsOf(bot);
    return credentials.getToken(refresh);
  }

  // Shared, so that a hundred channels starting at once ask Entra once.
  return (options) =>
    (fetching ??= fetchToken(options?.refresh).finally(() => (fetching = undefined)));
}

/** Nothing is called until they are asked for a token. */
export async function credentialsOf(bot: BotSettings): Promise<AppCredentials> {
  const endpoints = endpointsOf(bot);
  const credentials = await new ConfigurationServiceClientCredentialFactory({
    MicrosoftAppId: bot.appId,
    MicrosoftAppType: bot.appType,
    MicrosoftAppTenantId: bot.tenantId,
    MicrosoftAppPassword: bot.password,
    CertificateThumbprint: bot.certificateThumbprint,
    CertificatePrivateKey: bot.certificatePrivateKey,
  }).createCredentials(
    bot.appId,
    endpoints.ToChannelFromBotOAuthScope,
    endpoints.ToChannelFromBotLoginUrl,
    endpoints.ValidateAuthority,
  );
  if (!(credentials instanceof AppCredentials)) throw new TypeError('Unknown kind of credentials');
  // botbuilder drops the login URL for a certificate, and would sign in at the public cloud.
  if (credentials instanceof CertificateAppCredentials)
    credentials.oAuthEndpoint = authorityOf(bot);
  return credentials;
}
