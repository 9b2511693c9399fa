import { cardMessage, isCard, textMessage, type Message } from '../cards/card.js';
import { summaryOfCard } from '../cards/summary.js';
import type { Reply } from './context.js';

export function messageOfReply(reply: Reply): Message {
  if (typeof reply === 'string') return textMessage(reply);
  if (isCard(reply)) return cardMessage(reply, summaryOfCard(reply) ?? 'Reply');
  if ('markdown' in reply) return { type: 'message', text: reply.markdown, textFormat: 'markdown' };
  return reply;
}
