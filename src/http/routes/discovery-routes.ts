import { JWKS_PATH } from '../../actions/token-claims.js';
import type { TokenIssuer } from '../../actions/token-issuer.js';
import type { Host } from '../host.js';

const headers = { 'cache-control': 'public, max-age=3600' };

/** What stock JWT middleware needs to check a button's token. */
export function mountDiscovery(host: Host, issuer: TokenIssuer): void {
  host.route('get', '/.well-known/openid-configuration', () => ({
    status: 200,
    headers,
    body: issuer.metadata,
  }));
  host.route('get', JWKS_PATH, async () => ({
    status: 200,
    headers,
    body: { keys: await issuer.publicKeys() },
  }));
}
