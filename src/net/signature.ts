import { createHmac, timingSafeEqual } from 'node:crypto';

export type SignatureCheck = { valid: true } | { valid: false; reason: string };

/** The `Authorization` header that Teams puts on an outgoing webhook's request. */
export function signBody(body: Uint8Array | string, secret: Uint8Array | string): string {
  return `HMAC ${digest(body, secret).toString('base64')}`;
}

/**
 * Checks an outgoing webhook's request. `body` must be the bytes as they arrived; `secret` is the
 * security token that Teams showed, in base64 or decoded.
 */
export function verifySignature(
  body: Uint8Array | string,
  authorization: string | null | undefined,
  secret: Uint8Array | string,
): SignatureCheck {
  const refuse = (reason: string): SignatureCheck => ({ valid: false, reason });
  if (secret.length === 0) return refuse('the secret is empty');
  if (!authorization) return refuse('there is no Authorization header');
  const signature = /^HMAC +(\S+)$/i.exec(authorization.trim())?.[1];
  if (!signature) return refuse('the Authorization header does not read "HMAC <signature>"');
  if (!/^[A-Za-z0-9+/]{43}=?$/.test(signature))
    return refuse('the signature is not 32 bytes of base64');
  return timingSafeEqual(Buffer.from(signature, 'base64'), digest(body, secret))
    ? { valid: true }
    : refuse(
        'the signature does not match: the secret is another webhook’s, or a proxy changed the body',
      );
}

function digest(body: Uint8Array | string, secret: Uint8Array | string): Buffer {
  const key = typeof secret === 'string' ? Buffer.from(secret, 'base64') : secret;
  return createHmac('sha256', key).update(body).digest();
}
