import { createPublicKey } from 'node:crypto';
import { z } from 'zod';
import type { Outbound } from '../net/outbound.js';
import { showAnswerer } from '../net/proxy-error.js';
import { DAY, HOUR, SECOND, type Clock } from '../runtime/clock.js';
import { HooklineError, messageOf } from '../runtime/errors.js';
import { MEGABYTE } from '../runtime/limits.js';
import { tryParseJson } from '../text/json.js';

const TIMEOUT = 20 * SECOND;
const MAX_DOCUMENT_BYTES = 8 * MEGABYTE;
const MAX_REDIRECTS = 5;

const metadata = z.object({ jwks_uri: z.string() });
const keySet = z.object({
  keys: z.array(
    z.object({
      kid: z.string().optional(),
      n: z.string().optional(),
      e: z.string().optional(),
      endorsements: z.array(z.string()).nullish(),
    }),
  ),
});

interface SigningKey {
  /** In PEM. */
  key: string;
  /** The channels whose activities this key may sign. */
  endorsements?: string[];
}

/** The Bot Connector's public keys, found through its OpenID metadata and cached as botbuilder would. */
export class SigningKeys {
  private keys: z.infer<typeof keySet>['keys'] = [];
  private fetchedAt = -Infinity;
  private fetching: Promise<void> | undefined;

  constructor(
    private readonly metadataUrl: string,
    private readonly outbound: Outbound,
    private readonly clock: Clock,
  ) {}

  async find(keyId: string): Promise<SigningKey | null> {
    // Anyone can send an unknown key id, so that causes at most one fetch an hour.
    const maxAge = this.keys.some(({ kid }) => kid === keyId) ? DAY : HOUR;
    if (this.clock.monotonic() - this.fetchedAt > maxAge)
      await (this.fetching ??= this.refresh().finally(() => (this.fetching = undefined)));

    const { n, e, endorsements } = this.keys.find(({ kid }) => kid === keyId) ?? {};
    if (!n || !e) return null;
    const key = createPublicKey({ key: { kty: 'RSA', n, e }, format: 'jwk' });
    return {
      key: key.export({ type: 'pkcs1', format: 'pem' }).toString(),
      endorsements: endorsements ?? undefined,
    };
  }

  private async refresh(): Promise<void> {
    try {
      const { jwks_uri: keysUrl } = metadata.parse(await this.getJson(this.metadataUrl));
      this.keys = keySet.parse(await this.getJson(keysUrl)).keys;
      this.fetchedAt = this.clock.monotonic();
    } catch (error) {
      const message = 'The Bot Connector’s signing keys cannot be fetched.';
      throw new HooklineError('unavailable', message, { cause: `${message} ${messageOf(error)}` });
    }
  }

  private async getJson(url: string, redirects = 0): Promise<unknown> {
    const answer = await this.outbound({
      method: 'GET',
      url,
      timeoutMs: TIMEOUT,
      maxBytes: MAX_DOCUMENT_BYTES,
    });
    if (answer.ok) return tryParseJson(answer.text);
    const location = answer.status < 400 && answer.header('location');
    if (!location || redirects === MAX_REDIRECTS)
      throw new Error(showAnswerer('The server', answer));
    return this.getJson(new URL(location, url).href, redirects + 1);
  }
}
