import type { Hook } from '../model/hook.js';
import type { Log } from '../runtime/log.js';
import { decodeText } from '../text/encoding.js';
import { isObject, tryParseJson, type JsonObject } from '../text/json.js';
import type { SnsClient } from './sns/client.js';
import { parseSnsMessage } from './sns/message.js';

/** Handshakes are small and hold one of these words, which spares other posts a parse on the main thread. */
const MAX_BYTES = 16 * 1024;
const WORDS = ['SubscribeURL', 'validationCode'].map((word) => Buffer.from(word));
const EVENT_GRID_VALIDATION = 'Microsoft.EventGrid.SubscriptionValidationEvent';

/** The posts by which a service asks whether a hook wants its events. They reach no channel. */
export class Handshakes {
  constructor(
    private readonly sns: SnsClient,
    private readonly log: Log,
  ) {}

  /** The body to answer with, or undefined for a post that is no handshake. */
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
    // Its SubscribeURL would undo what someone has just asked for.
    if (payload.Type === 'UnsubscribeConfirmation') return 'Unsubscribed.';

    const code = isObject(payload.data) && payload.data.validationCode;
    if ((payload.eventType ?? payload.type) !== EVENT_GRID_VALIDATION || typeof code !== 'string')
      return undefined;
    this.log.info({ hookId }, 'Confirmed an Event Grid subscription');
    return { validationResponse: code };
  }
}
