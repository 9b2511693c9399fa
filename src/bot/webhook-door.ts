import {
  BotAdapter,
  TurnContext,
  type Activity as SdkActivity,
  type ResourceResponse,
} from 'botbuilder';
import type { Background } from '../background.js';
import { textMessage, type Message } from '../cards/card.js';
import { LATE, within } from '../clock.js';
import type { Door } from '../commands/context.js';
import { HooklineError } from '../errors.js';
import type { Log } from '../log.js';
import { parseActivity, type Activity } from './activity.js';
import {
  replayKey,
  timeLeft,
  type DoorRequest,
  type DoorResponse,
  type ReplayGuard,
} from './door.js';
import { sdkActivityOf, type Handler } from './handler.js';
import { verifySignature } from './signature.js';
import { mergeReplies } from './webhook-reply.js';

const DOOR: Door = {
  name: 'webhook',
  can: { buttons: false, dialogs: false, separateReplies: false },
};

interface WebhookDoorOptions {
  handler: Handler;
  secretOf: (name: string) => Uint8Array | string | undefined;
  isNew: ReplayGuard;
  background: Background;
  log: Log;
}

/** An adapter with no connection to Teams: what the turn says is kept for the HTTP response. */
class CollectingAdapter extends BotAdapter {
  readonly replies: Message[] = [];

  readonly send = (message: Message): Promise<void> => {
    this.replies.push(message);
    return Promise.resolve();
  };

  async sendActivities(
    _context: TurnContext,
    activities: Partial<SdkActivity>[],
  ): Promise<ResourceResponse[]> {
    for (const { type, text, textFormat, attachments, summary } of activities) {
      if (type === 'message') await this.send({ type, text, textFormat, attachments, summary });
    }
    return activities.map(() => ({ id: '' }));
  }

  updateActivity = needsTheBot;
  deleteActivity = needsTheBot;
  continueConversation = needsTheBot;
}

function needsTheBot(): Promise<never> {
  return Promise.reject(new Error('An outgoing webhook can only answer; that takes the full bot.'));
}

/** Outgoing webhooks: an HMAC proves the request, and the reply is the response. */
export class WebhookDoor {
  constructor(private readonly options: WebhookDoorOptions) {}

  async receive(name: string, request: DoorRequest): Promise<DoorResponse> {
    this.verify(name, request);
    const activity = parseActivity(request.body);
    const adapter = new CollectingAdapter();
    const turn = this.run(name, activity, adapter);

    if ((await within(timeLeft('webhook', request), turn)) === LATE) {
      this.options.background.run(turn);
      await adapter.send(textMessage('That is taking longer than an outgoing webhook can wait.'));
    }
    return { status: 200, body: mergeReplies(adapter.replies) };
  }

  private verify(name: string, { body, authorization }: DoorRequest): void {
    const secret = this.options.secretOf(name);
    const check = secret
      ? verifySignature(body, authorization, secret)
      : { valid: false, reason: 'no HOOKLINE_OUTGOING_SECRET_<NAME> is set for this name' };
    if (check.valid) return;
    this.options.log.warn(
      { webhook: name.slice(0, 64), reason: check.reason },
      'Refused an outgoing webhook',
    );
    throw new HooklineError('unauthorized', 'The signature is missing or wrong.');
  }

  private async run(name: string, activity: Activity, adapter: CollectingAdapter): Promise<void> {
    const { handler, isNew, log } = this.options;
    const { send } = adapter;
    try {
      if (activity.type !== 'message') {
        await send(textMessage('I can only answer messages.'));
      } else if (await isNew(replayKey(name.toLowerCase(), activity))) {
        const context = new TurnContext(adapter, sdkActivityOf(activity));
        await handler.receive(context, { activity, door: DOOR, botName: name, send });
      } else {
        log.warn({ webhook: name, activityId: activity.id }, 'Ignored a replayed activity');
        await send(textMessage('I have already handled that message.'));
      }
    } catch (err) {
      log.error({ err }, 'An outgoing webhook failed');
      await send(textMessage('Sorry, I cannot do that right now. Try again in a moment.'));
    }
  }
}
