import { cardMessage, isCard, type Message } from '../cards/card.js';
import { fitCards } from '../cards/fit.js';
import { noticeCard } from '../cards/notice.js';
import { TEAMS_SIZE } from '../cards/size.js';
import { summaryOf } from '../cards/summary.js';
import type { Outbox } from '../store/queue/outbox.js';
import type { Connector, Region } from '../teams/connector.js';
import { splitConversationId } from '../teams/conversation-id.js';
import { mayPass } from './classify-error.js';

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

  /** Sends one turn's replies at once. If Teams says to try later, the outbox takes over the rest. */
  senderFor(address: ReplyAddress): (message: Message) => Promise<void> {
    const { conversationId, replyToId } = address;
    let isQueueing = false;
    return async (message) => {
      for (const part of partsOf(message)) {
        if (!isQueueing) {
          await this.connector
            .send(address, conversationId, { ...part, replyToId })
            .catch((error: unknown) => {
              if (!mayPass(error)) throw error;
              isQueueing = true;
            });
        }
        if (isQueueing) await this.enqueue(conversationId, part);
      }
    };
  }

  /** Goes out ahead of the channel's queued posts. */
  async enqueue(conversationId: string, message: Message): Promise<void> {
    for (const part of partsOf(message)) {
      await this.outbox.enqueue({
        hookId: null,
        lane: splitConversationId(conversationId).baseId,
        threadId: conversationId,
        kind: 'reply',
        urgent: true,
        summary: 'Reply',
        payload: JSON.stringify(part),
      });
    }
  }

  update(address: ReplyAddress, activityId: string, message: Message): Promise<void> {
    return this.connector.update(address, address.conversationId, activityId, message);
  }

  async showTyping(address: ReplyAddress): Promise<void> {
    await this.connector.send(address, address.conversationId, {
      type: 'typing',
      replyToId: address.replyToId,
    });
  }
}

/** A reply that is too large for Teams goes as several. */
function partsOf(message: Message): Message[] {
  if (TEAMS_SIZE.measure(message) <= TEAMS_SIZE.bytes) return [message];
  const { text, summary = summaryOf(text ?? 'Reply'), attachments = [] } = message;
  const cards = [
    ...(text ? [noticeCard({ text })] : []),
    ...attachments.map(({ content }) => content).filter(isCard),
  ];
  const others = attachments.filter(({ content }) => !isCard(content));
  return [
    ...fitCards(cards, TEAMS_SIZE).map((card) => cardMessage(card, summary)),
    ...others.map((attachment): Message => ({
      type: 'message',
      summary,
      attachments: [attachment],
    })),
  ];
}
