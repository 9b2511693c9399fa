import { exportJWK, generateKeyPair, SignJWT, type JWTPayload } from 'jose';
import type { Host } from '../../http/host.js';
import { randomToken } from '../../runtime/secrets.js';
import type { Person } from './model.js';
import { TENANT_ID } from './workspace.js';

export const APP_ID = '5a4db0c5-0000-4000-8000-0000000000b0';
const CONNECTOR_ISSUER = 'https://api.botframework.com';
const KEY_ID = 'local-teams';
const KEYS_PATH = '/common/discovery/v2.0/keys';

// One for the process, because botbuilder caches keys by address and ports get reused.
const keyPair = generateKeyPair('RS256');

/** Signs as the Bot Connector and Entra do, and hands out the tokens that the bot calls it with. */
export class Identity {
  private readonly botTokens = new Set<string>();

  constructor(private readonly url: string) {}

  mount(host: Host): void {
    host.route('get', '/openid', () => ({ status: 200, body: { jwks_uri: this.url + KEYS_PATH } }));
    host.route('get', KEYS_PATH, async () => {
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

  /** A token from Entra for Hookline's app. */
  entraToken(claims: JWTPayload): Promise<string> {
    return this.sign({ iss: `${this.url}/${TENANT_ID}/v2.0`, tid: TENANT_ID, ...claims });
  }

  /** What single sign-on gives a tab. */
  signInToken({ aadObjectId, name }: Person, claims: JWTPayload = {}): Promise<string> {
    return this.entraToken({ oid: aadObjectId, name, scp: 'access_as_user', ...claims });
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
