import type { Quote } from '../commands/context.js';
import { isObject, listOf } from '../text/json.js';

const MOST_QUOTES = 20;
const LONGEST_TEXT = 4000;
const LONGEST_NAME = 256;

/** One quote for each message quoted, from the markup's quotes and the activity's entities. */
export function joinQuotes(marked: Quote[], entities: unknown): Quote[] {
  const quotes: Quote[] = [];
  for (const quote of [...marked, ...listOf(entities).flatMap(quoteOfEntity)].map(bounded)) {
    const known = quotes.find(({ messageId }) => messageId && messageId === quote.messageId);
    if (known) Object.assign(known, { ...quote, ...known, text: known.text || quote.text });
    else if (quotes.length < MOST_QUOTES) quotes.push(quote);
  }
  return quotes;
}

function quoteOfEntity(entity: unknown): Quote[] {
  if (!isObject(entity) || !isObject(entity.quotedReply)) return [];
  const { preview, messageId, senderName, senderId } = entity.quotedReply;
  return [
    {
      text: textOf(preview),
      messageId: textOf(messageId),
      author: textOf(senderName),
      authorId: textOf(senderId),
    },
  ];
}

function textOf(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

/** Without the fields that say nothing. */
function bounded({ text, messageId, author, authorId }: Quote): Quote {
  return {
    text: text.slice(0, LONGEST_TEXT).trim(),
    ...(messageId && { messageId: messageId.slice(0, LONGEST_NAME) }),
    ...(author && { author: author.slice(0, LONGEST_NAME) }),
    ...(authorId && { authorId: authorId.slice(0, LONGEST_NAME) }),
  };
}
