import { exportJWK, generateKeyPair, SignJWT, type JWTPayload } from 'jose';
import type { Host } from '../../http/host.js';
import { randomToken } from '../../secrets.js';

export const APP_ID = '5a4db0c5-0000-4000-8000-0000000000b0';
export const CONNECTOR_ISSUER = 'https://api.botframework.com';
const KEY_ID = 'local-teams';

// One for the process, because botbuilder caches keys by address and ports get reused.
const keyPair = generateKeyPair('RS256');

/** Signs as the Bot Connector does, and hands out the tokens that the bot calls it with. */
export class Identity {
  private readonly botTokens = new Set<string>();

  mount(host: Host, url: string): void {
    host.route('get', '/openid', () => ({ status: 200, body: { jwks_uri: `${url}/keys` } }));
    host.route('get', '/keys', async () => {
      const key = await exportJWK((await keyPair).publicKey);
      return { status: 200, body: { keys: [{ ...key, kid: KEY_ID, endorsements: ['msteams'] }] } };
    });
    // Answers as App Service's managed identity endpoint does.
    host.route('get', '/token', ({ query }) => ({
      status: 200,
      body: {
        access_token: this.issueBotToken(),
        expires_on: String(Math.floor(Date.now() / 1000) + 86_400),
        resource: query.get('resource'),
        token_type: 'Bearer',
      },
    }));
  }

  async sign(claims: JWTPayload): Promise<string> {
    const now = Math.floor(Date.now() / 1000);
    return new SignJWT({ iss: CONNECTOR_ISSUER, aud: APP_ID, nbf: now, exp: now + 3600, ...claims })
      .setProtectedHeader({ alg: 'RS256', kid: KEY_ID })
      .sign((await keyPair).privateKey);
  }

  issueBotToken(): string {
    const token = randomToken();
    this.botTokens.add(token);
    return token;
  }

  accepts(botToken: string | undefined): boolean {
    return this.botTokens.has(botToken ?? '');
  }

  revokeBotTokens(): void {
    this.botTokens.clear();
  }
}
