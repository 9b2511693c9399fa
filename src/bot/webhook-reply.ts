import { textMessage, type Message } from '../cards/card.js';

/** An outgoing webhook answers with exactly one message, and Teams shows an error for an empty one. */
export function mergeReplies(replies: Message[]): Message {
  const texts = replies.flatMap(({ text }) => (text?.trim() ? [text] : []));
  const attachments = replies.flatMap((reply) => reply.attachments ?? []);
  if (texts.length + attachments.length === 0) return textMessage('Done.');
  return {
    ...replies[0],
    type: 'message',
    ...(texts.length > 0 && { text: texts.join('\n\n') }),
    ...(attachments.length > 0 && { attachments }),
  };
}
