import {
  BotAdapter,
  type Activity as SdkActivity,
  type ResourceResponse,
  type TurnContext,
} from 'botbuilder';
import type { Message } from '../cards/card.js';

type Send = (message: Message) => Promise<void>;

/** An adapter with no connection to Teams: what a turn says is kept for the HTTP response. */
export class WebhookAdapter extends BotAdapter {
  private readonly replies: Message[] = [];
  private afterwards: Send | undefined;
  /** How much was said too late for the response. */
  lateReplies = 0;

  readonly send: Send = async (message) => {
    if (!this.afterwards) {
      this.replies.push(message);
      return;
    }
    this.lateReplies++;
    await this.afterwards(message);
  };

  /** Gives what has been said. Whatever is said from now on goes to `afterwards`. */
  close(afterwards: Send): Message[] {
    this.afterwards = afterwards;
    return this.replies;
  }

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
