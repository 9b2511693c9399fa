import { cardMessage, isCard, textMessage, type Message } from '../cards/card.js';
import { withMentions } from '../cards/mentions.js';
import { summaryOfCard } from '../cards/summary.js';
import type { Log } from '../runtime/log.js';
import type { ActionContext, Reply, Template, Turn } from './context.js';
import type { Templates } from './templates.js';

function messageOfReply(reply: Reply): Message {
  if (typeof reply === 'string') return textMessage(reply);
  if (isCard(reply)) return cardMessage(withMentions(reply), summaryOfCard(reply) ?? 'Reply');
  if ('markdown' in reply) return { type: 'message', text: reply.markdown, textFormat: 'markdown' };
  if ('text' in reply || 'attachments' in reply) return { ...reply, type: 'message' };
  throw new TypeError('A reply is a string, { markdown }, an Adaptive Card or a message.');
}

/** A turn's way of answering. Replies leave in the order of the calls, awaited or not. */
export class Replier implements Pick<ActionContext, 'reply' | 'replyCard' | 'updateCard'> {
  /** Settles once everything said so far has been sent, or has failed. */
  sent: Promise<void> = Promise.resolve();

  constructor(
    private readonly turn: Turn,
    private readonly templates: Templates,
    private readonly log: Log,
  ) {}

  readonly reply = (reply: Reply): Promise<void> =>
    this.enqueue(this.turn.send, messageOfReply(reply));

  readonly replyCard = (template: Template, data?: unknown): Promise<void> =>
    this.reply(this.templates.get(template).card(data));

  readonly updateCard = (template: Template, data?: unknown): Promise<void> =>
    this.enqueue(
      this.turn.update ?? this.turn.send,
      messageOfReply(this.templates.get(template).card(data)),
    );

  private enqueue(send: Turn['send'], message: Message): Promise<void> {
    // Teams refuses an empty message.
    if (!message.text?.trim() && !message.attachments?.length) return this.sent;
    const sending = this.sent.then(() => send(message));
    this.sent = sending.catch((err: unknown) =>
      this.log.warn({ err }, 'A reply could not be sent'),
    );
    return sending;
  }
}
