import { unescape } from 'node:querystring';
import { z } from 'zod';

export const bearerToken = z
  .string()
  .max(8000)
  .trim()
  .overwrite((token) => token.replace(/^bearer\s+/i, ''))
  .regex(/^[!-~]+$/, 'must be a token of ASCII characters, without spaces');

/** What Alertmanager is called with. It is good only for the origin that it was given for. */
export interface AlertmanagerCredential {
  origin: string;
  authorization: string;
}

/** Takes `user:password@` out of an address, which everyone who manages the hook can read. */
export function splitCredential(address: string | null): {
  url: string | null;
  credential?: AlertmanagerCredential;
} {
  const url = URL.parse(address ?? '');
  if (!url || (!url.username && !url.password)) return { url: address };
  const pair = Buffer.from(unescape(`${url.username}:${url.password}`));
  url.username = url.password = '';
  return {
    url: url.href,
    credential: { origin: url.origin, authorization: `Basic ${pair.toString('base64')}` },
  };
}

export function originOf(address: string | null): string | undefined {
  return URL.parse(address ?? '')?.origin;
}

/** People paste the address of Alertmanager's page, or of its API, as well as its root. */
export function silencesUrl(address: string): URL {
  const { origin, pathname } = new URL(address);
  const prefix = pathname
    .replace(/\/{2,}/g, '/')
    .replace(/(\/api\/v[12](\/(silences|alerts|status))?)?\/?$/, '');
  return new URL(`${origin}${prefix}/api/v2/silences`);
}
