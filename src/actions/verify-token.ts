import { createRemoteJWKSet, jwtVerify } from 'jose';
import { HooklineError, messageOf } from '../runtime/errors.js';
import { sha256 } from '../runtime/secrets.js';
import { JWKS_PATH, TOKEN_ALGORITHM, type ActionClaims } from './token-claims.js';

export interface ActionTokenOptions {
  /** Hookline's public URL. Its keys are fetched from there, and cached. */
  issuer: string;
  /** Your own origin, such as `https://api.example.com`. */
  audience: string;
  /** Hook ids. Set this: whoever can make a hook can point a button at you. */
  hooks?: readonly string[];
  tenants?: readonly string[];
  /** Entra object ids. */
  users?: readonly string[];
  /** The request's raw body, to check that the token was made for it. */
  body?: string | Uint8Array;
  /** 60 unless given. */
  clockSkewSeconds?: number;
}

const keySets = new Map<string, ReturnType<typeof createRemoteJWKSet>>();

/**
 * Checks the token on a button's call, given with or without `Bearer `, and gives its claims.
 * It throws a `HooklineError`: `unauthorized` for a bad token, `forbidden` for one that is sound
 * but not on your lists.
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

async function verify(token: string, options: ActionTokenOptions): Promise<ActionClaims> {
  const issuer = options.issuer.replace(/\/+$/, '');
  const audience = new URL(options.audience).origin;
  const keys = keySets.get(issuer) ?? createRemoteJWKSet(new URL(issuer + JWKS_PATH));
  keySets.set(issuer, keys);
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
