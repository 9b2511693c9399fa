import type { Message } from '../cards/card.js';
import { summaryOf } from '../cards/summary.js';
import type { Outbox } from '../store/outbox.js';
import type { Connector, Region } from '../teams/connector.js';
import { splitConversationId } from '../teams/conversation-id.js';
import { judge } from './verdict.js';

export interface ReplyAddress extends Region {
  conversationId: string;
  replyToId?: string;
}

/** The bot's answers to people. */
export class Replies {
  constructor(
    private readonly connector: Connector,
    private readonly outbox: Outbox,
  ) {}

  /** Sends at once. If Teams says to try later, the outbox takes over. */
  async send(address: ReplyAddress, message: Message): Promise<void> {
    try {
      await this.connector.send(address, address.conversationId, {
        ...message,
        replyToId: address.replyToId,
      });
    } catch (error) {
      if (judge(error) !== 'retry') throw error;
      await this.enqueue(address.conversationId, message);
    }
  }

  /** Goes out ahead of the channel's queued posts. */
  async enqueue(conversationId: string, message: Message): Promise<void> {
    await this.outbox.enqueue({
      hookId: null,
      lane: splitConversationId(conversationId).baseId,
      threadId: conversationId,
      kind: 'reply',
      urgent: true,
      summary: summaryOf(message.summary ?? 'Reply'),
      payload: JSON.stringify(message),
    });
  }
}
