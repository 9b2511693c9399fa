import { attachmentOf, textMessage, type Message } from '../cards/card.js';
import { noticeCard } from '../cards/notice.js';
import { openUrlOnly } from '../cards/open-url-only.js';

/** An outgoing webhook answers with exactly one message, and Teams shows an error for an empty one. */
export function mergeReplies(said: Message[]): Message {
  // One message has one text format. Where they are mixed, literal text is safe on a card.
  const formatted = said.find(({ text, textFormat }) => text && textFormat !== 'plain');
  const replies = formatted ? said.map(plainTextAsCard) : said;

  const texts = replies.flatMap(({ text }) => (text?.trim() ? [text] : []));
  const attachments = replies.flatMap((reply) => reply.attachments ?? []).map(openUrlOnly);
  const entities = replies.flatMap((reply) => reply.entities ?? []);
  if (texts.length + attachments.length === 0) return textMessage('Done.');
  return {
    type: 'message',
    summary: replies.find(({ summary }) => summary)?.summary,
    ...(texts.length > 0 && {
      text: texts.join('\n\n'),
      textFormat: formatted ? formatted.textFormat : 'plain',
    }),
    ...(attachments.length > 0 && {
      attachments,
      attachmentLayout: replies.find((reply) => reply.attachmentLayout)?.attachmentLayout,
    }),
    ...(entities.length > 0 && { entities }),
  };
}

function plainTextAsCard(reply: Message): Message {
  const { text, textFormat, attachments = [] } = reply;
  if (!text || textFormat !== 'plain') return reply;
  return {
    ...reply,
    text: undefined,
    attachments: [attachmentOf(noticeCard({ text })), ...attachments],
  };
}
