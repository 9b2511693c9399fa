import type { Hook } from '../model/hook.js';
import type { Log } from '../runtime/log.js';
import { decodeText } from '../text/encoding.js';
import { isObject, tryParseJson, type JsonObject } from '../text/json.js';
import type { SnsClient } from './sns/client.js';
import { parseSnsMessage } from './sns/message.js';

/** Handshakes are parsed on the main thread, so only a small body with one of `WORDS` is tried. */
const MAX_BYTES = 16 * 1024;
const WORDS = ['SubscribeURL', 'validationCode'].map((word) => Buffer.from(word));
const EVENT_GRID_VALIDATION = 'Microsoft.EventGrid.SubscriptionValidationEvent';

/** Answers the subscription handshakes of Amazon SNS and Event Grid. They are not posted to Teams. */
export class Handshakes {
  constructor(
    private readonly sns: SnsClient,
    private readonly log: Log,
  ) {}

  /** Returns the response body, or undefined if the post is not a handshake. */
  async answer({ id: hookId }: Hook, body: Buffer): Promise<string | JsonObject | undefined> {
    if (body.length > MAX_BYTES || !WORDS.some((word) => body.includes(word))) return undefined;
    const [payload] = [tryParseJson(decodeText(body))].flat();
    if (!isObject(payload)) return undefined;

    if (payload.Type === 'SubscriptionConfirmation') {
      const message = parseSnsMessage(payload);
      await this.sns.confirm(hookId, message);
      this.log.info({ hookId, topic: message.TopicArn }, 'Confirmed an SNS subscription');
      return 'Subscribed.';
    }
    // This message has a SubscribeURL too, but calling it would subscribe the hook again.
    if (payload.Type === 'UnsubscribeConfirmation') return 'Unsubscribed.';

    const code = isObject(payload.data) && payload.data.validationCode;
    if ((payload.eventType ?? payload.type) !== EVENT_GRID_VALIDATION || typeof code !== 'string')
      return undefined;
    this.log.info({ hookId }, 'Confirmed an Event Grid subscription');
    return { validationResponse: code };
  }
}
