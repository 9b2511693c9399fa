import { createPublicKey, type KeyObject } from 'node:crypto';
import type { Outbound } from '../../net/outbound.js';
import { showCallFailure } from '../../net/proxy-error.js';
import { Cache } from '../../runtime/cache.js';
import { DAY, MINUTE, SECOND, type Clock } from '../../runtime/clock.js';
import { HooklineError } from '../../runtime/errors.js';
import {
  isCertificateUrl,
  isSignedBy,
  isSubscribeUrl,
  notFromSns,
  type SnsMessage,
} from './message.js';

/** SNS waits 15 s for an answer, and a confirmation takes two calls. */
const TIMEOUT = 5 * SECOND;
const MAX_CALLS_A_MINUTE = 20;
const MAX_CERTIFICATES = 100;
const MAX_CERTIFICATE_LENGTH = 16 * 1024;
/** SNS retries for an hour at most. A replay within the day is caught by its MessageId. */
const MAX_AGE = DAY;

/** Checks Amazon SNS's signatures and confirms its subscriptions. It calls no other host. */
export class SnsClient {
  /** Keys by URL. They need no expiry, because Amazon gives a new certificate a new URL. */
  private readonly keys = new Cache<Promise<KeyObject>>(MAX_CERTIFICATES);
  /** Calls are counted by hook, so that one hook's senders cannot use up another hook's limit. */
  private calls = { since: -Infinity, counts: new Map<string, number>() };

  constructor(
    private readonly outbound: Outbound,
    private readonly clock: Clock,
  ) {}

  async verify(hookId: string, message: SnsMessage): Promise<void> {
    if (!isCertificateUrl(message.SigningCertURL))
      throw notFromSns('its SigningCertURL is no certificate at https://sns.REGION.amazonaws.com');
    if (this.clock.now() - Date.parse(message.Timestamp) > MAX_AGE)
      throw notFromSns('its Timestamp is more than a day old');
    if (!isSignedBy(message, await this.keyAt(hookId, message.SigningCertURL)))
      throw notFromSns('the one given does not match the message');
  }

  async confirm(hookId: string, message: SnsMessage): Promise<void> {
    const { SubscribeURL: url = '' } = message;
    if (!isSubscribeUrl(url))
      throw notFromSns('its SubscribeURL is no confirmation at https://sns.REGION.amazonaws.com');
    await this.verify(hookId, message);
    await this.get(hookId, url, 'confirm the subscription');
  }

  private keyAt(hookId: string, url: string): Promise<KeyObject> {
    return this.keys.getOrCreate(url, () => this.fetchKey(hookId, url));
  }

  /** The certificate's chain is not checked: it is trusted because an SNS host served it over TLS. */
  private async fetchKey(hookId: string, url: string): Promise<KeyObject> {
    const key = publicKeyIn(await this.get(hookId, url, 'give its certificate'));
    if (!key) throw notFromSns('its SigningCertURL holds no certificate');
    return key;
  }

  /** A failure becomes a 503, which SNS retries. The error omits the URL, which may hold a token. */
  private async get(hookId: string, url: string, purpose: string): Promise<string> {
    this.count(hookId);
    const failure = (cause: string): HooklineError =>
      new HooklineError('unavailable', `Amazon SNS did not ${purpose}: ${cause}.`);
    const answer = await this.outbound({ method: 'GET', url, timeoutMs: TIMEOUT }).catch(
      (error: unknown) => {
        throw failure(`it could not be reached (${showCallFailure(error, 'no answer')})`);
      },
    );
    if (!answer.ok) throw failure(`it answered ${answer.status}`);
    return answer.text;
  }

  private count(hookId: string): void {
    const now = this.clock.monotonic();
    if (now - this.calls.since >= MINUTE) this.calls = { since: now, counts: new Map() };
    const count = (this.calls.counts.get(hookId) ?? 0) + 1;
    if (count > MAX_CALLS_A_MINUTE) {
      const limit = `A hook calls Amazon SNS ${MAX_CALLS_A_MINUTE} times a minute at most.`;
      throw new HooklineError('unavailable', `${limit} Try again.`);
    }
    this.calls.counts.set(hookId, count);
  }
}

function publicKeyIn(pem: string): KeyObject | undefined {
  try {
    return pem.length <= MAX_CERTIFICATE_LENGTH ? createPublicKey(pem) : undefined;
  } catch {
    return undefined;
  }
}
