import { Agent } from 'undici';
import type { Environment } from '../../config/environment.js';
import { Host } from '../../http/host.js';
import { outboundThrough } from '../../net/outbound.js';
import { systemClock, type Clock } from '../../runtime/clock.js';
import { createLog } from '../../runtime/log.js';
import type { BotToken } from '../../teams/bot-token.js';
import { TeamsClient, WEBHOOK_NAME } from './client.js';
import { ConnectorApi } from './connector-api.js';
import { APP_ID, Identity } from './identity.js';
import { TENANT_ID, Workspace } from './workspace.js';

/** A stand-in for Teams on loopback, speaking the real protocols. */
export interface LocalTeams {
  url: string;
  workspace: Workspace;
  identity: Identity;
  connector: ConnectorApi;
  client: TeamsClient;
  /** The settings that join a Hookline to it. */
  env: Environment;
  /** For a Hookline in this process, whose environment names no token endpoint. */
  botToken: BotToken;
  stop(): Promise<void>;
}

export async function startLocalTeams(clock: Clock = systemClock): Promise<LocalTeams> {
  const host = new Host(createLog('error'));
  await host.listen(0, '127.0.0.1');
  const url = `http://127.0.0.1:${host.port}`;
  const agent = new Agent();
  const workspace = new Workspace(clock);
  const identity = new Identity(url);
  const connector = new ConnectorApi(workspace, identity, clock);
  const client = new TeamsClient({
    workspace,
    identity,
    serviceUrl: `${url}/`,
    outbound: outboundThrough(agent),
  });
  identity.mount(host);
  connector.mount(host);

  let token = identity.issueBotToken();
  return {
    url,
    workspace,
    identity,
    connector,
    client,
    env: {
      HOST: '127.0.0.1',
      MicrosoftAppType: 'UserAssignedMSI',
      MicrosoftAppId: APP_ID,
      MicrosoftAppTenantId: TENANT_ID,
      IDENTITY_ENDPOINT: `${url}/token`,
      IDENTITY_HEADER: 'local',
      ToBotFromChannelOpenIdMetadataUrl: `${url}/openid`,
      ToBotFromEmulatorOpenIdMetadataUrl: `${url}/openid`,
      HOOKLINE_SERVICE_URLS: url,
      HOOKLINE_ENTRA_APP_ID: APP_ID,
      HOOKLINE_ENTRA_AUTHORITY: url,
      [`HOOKLINE_OUTGOING_SECRET_${WEBHOOK_NAME.toUpperCase()}`]: client.webhookSecret,
    },
    botToken: (options) =>
      Promise.resolve(options?.refresh ? (token = identity.issueBotToken()) : token),
    async stop() {
      await agent.destroy();
      await host.close();
    },
  };
}
