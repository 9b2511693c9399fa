import { randomUUID } from 'node:crypto';
import { cardMessage, isCard, type Message } from '../cards/card.js';
import { fitCards } from '../cards/fit.js';
import { noticeCard } from '../cards/notice.js';
import { TEAMS_SIZE } from '../cards/size.js';
import { summaryOf } from '../cards/summary.js';
import { splitConversationId } from '../model/conversation-id.js';
import { replyJob } from '../rules/messages.js';
import type { RetryWrite } from '../store/database/retry-write.js';
import type { Store } from '../store/store.js';
import type { Connector, Region } from '../teams/connector.js';
import { isDeletion } from '../teams/refusal.js';
import { isTemporary } from './classify-error.js';

export interface ReplyAddress extends Region {
  conversationId: string;
  replyToId?: string;
}

/** The bot's answers to people. */
export class Replies {
  constructor(
    private readonly connector: Connector,
    private readonly store: Pick<Store, 'write'>,
    private readonly retry: RetryWrite,
  ) {}

  /** Returns a sender for one turn. After a temporary error it queues all later replies, in order. */
  senderFor(address: ReplyAddress): (message: Message) => Promise<void> {
    const { conversationId } = address;
    let isQueueing = false;
    return async (message) => {
      for (const part of partsOf(message)) {
        if (!isQueueing) {
          await this.send(address, part).catch((error: unknown) => {
            if (!isTemporary(error)) throw error;
            isQueueing = true;
          });
        }
        if (isQueueing) await this.enqueue(conversationId, part);
      }
    };
  }

  /** Queues a reply as an urgent job, which goes ahead of the channel's queued posts. */
  async enqueue(conversationId: string, message: Message): Promise<void> {
    for (const part of partsOf(message)) {
      const receipt = `reply ${randomUUID()}`;
      await this.retry(() =>
        this.store.write([], async (tx) => {
          if (await tx.receipts.isFirstTry(receipt)) tx.enqueue(replyJob(conversationId, part));
        }),
      );
    }
  }

  /** Edits a message. If the message has been deleted, posts the new content instead. */
  async update(address: ReplyAddress, activityId: string, message: Message): Promise<void> {
    try {
      await this.connector.update(address, address.conversationId, activityId, message);
    } catch (error) {
      if (!isDeletion(error)) throw error;
      await this.senderFor({ ...address, replyToId: undefined })(message);
    }
  }

  async showTyping(address: ReplyAddress): Promise<void> {
    await this.connector.send(address, address.conversationId, {
      type: 'typing',
      replyToId: address.replyToId,
    });
  }

  /** Sends a reply. If its thread or parent has been deleted, posts it in the conversation itself. */
  private async send(address: ReplyAddress, part: Message): Promise<void> {
    const { conversationId, replyToId } = address;
    const { baseId, rootId } = splitConversationId(conversationId);
    try {
      await this.connector.send(address, conversationId, { ...part, replyToId });
    } catch (error) {
      if (!(rootId ?? replyToId) || !isDeletion(error)) throw error;
      await this.connector.send(address, baseId, part);
    }
  }
}

/** Splits a reply that is too large for Teams into several messages. */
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
