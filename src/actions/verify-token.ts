import { createRemoteJWKSet, customFetch, jwtVerify } from 'jose';
import { proxiesOf } from '../config/proxy-settings.js';
import { keySetFetch } from '../net/key-set-fetch.js';
import { proxyFor } from '../net/proxies.js';
import { Cache } from '../runtime/cache.js';
import { systemClock } from '../runtime/clock.js';
import { HooklineError, messageOf } from '../runtime/errors.js';
import { sha256 } from '../runtime/secrets.js';
import { JWKS_PATH, TOKEN_ALGORITHM, type ActionClaims } from './token-claims.js';

export interface ActionTokenOptions {
  /** Hookline's public URL. The signing keys are fetched from there, and cached. */
  issuer: string;
  /** Your own origin, such as `https://api.example.com`. */
  audience: string;
  /** The ids of the hooks to accept. Set this: whoever can make a hook can point a button at you. */
  hooks?: readonly string[];
  tenants?: readonly string[];
  /** The Entra object ids of the people to accept. */
  users?: readonly string[];
  /** The request's raw body, to check that the token was made for it. */
  body?: string | Uint8Array;
  /** The default is 60. */
  clockSkewSeconds?: number;
  /** Where HTTP_PROXY, HTTPS_PROXY and NO_PROXY are read, once per issuer. Default: `process.env`. */
  env?: Readonly<Record<string, string | undefined>>;
}

const keySets = new Cache<ReturnType<typeof createRemoteJWKSet>>(1000);

/**
 * Verifies the token on a button's call, with or without `Bearer `, and returns its claims. Throws a
 * `HooklineError`: `unauthorized` for an invalid token, and `forbidden` for a valid token whose
 * hook, tenant or user is not on your lists.
 */
export async function verifyActionToken(
  authorization: string | null | undefined,
  options: ActionTokenOptions,
): Promise<ActionClaims> {
  const claims = await verify(authorization?.replace(/^Bearer +/i, '') ?? '', options);
  if (options.body !== undefined && sha256(options.body) !== claims.body_sha256) {
    throw new HooklineError('unauthorized', 'The token was made for another body.');
  }
  const lists = [
    ['hook', options.hooks, claims.hook_id],
    ['tenant', options.tenants, claims.tid],
    ['user', options.users, claims.oid],
  ] as const;
  for (const [what, allowed, actual] of lists) {
    if (allowed?.every((id) => id.toLowerCase() !== actual.toLowerCase())) {
      throw new HooklineError('forbidden', `The ${what} ${actual} is not allowed.`);
    }
  }
  return claims;
}

function keySetAt(
  url: URL,
  { env = process.env }: ActionTokenOptions,
): ReturnType<typeof createRemoteJWKSet> {
  const proxies = proxiesOf(env);
  // A direct call stays with the global `fetch`, which the receiver's program may have configured.
  if (!proxyFor(url, proxies)) return createRemoteJWKSet(url);
  return createRemoteJWKSet(url, {
    async [customFetch](...request) {
      // undici is slow to load, and most programs that import Hookline's library never get here.
      const { oneOffOutbound } = await import('../net/outbound.js');
      return keySetFetch(oneOffOutbound({ proxies, clock: systemClock }))(...request);
    },
  });
}

async function verify(token: string, options: ActionTokenOptions): Promise<ActionClaims> {
  const issuer = options.issuer.replace(/\/+$/, '');
  const audience = new URL(options.audience).origin;
  const keys = keySets.getOrCreate(issuer, () => keySetAt(new URL(issuer + JWKS_PATH), options));
  try {
    const { payload } = await jwtVerify<ActionClaims>(token, keys, {
      issuer,
      audience,
      algorithms: [TOKEN_ALGORITHM],
      clockTolerance: options.clockSkewSeconds ?? 60,
      requiredClaims: ['exp', 'oid', 'tid', 'hook_id'],
    });
    return payload;
  } catch (error) {
    throw new HooklineError('unauthorized', `The token is not valid: ${messageOf(error)}.`, {
      cause: error,
    });
  }
}
