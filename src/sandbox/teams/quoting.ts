import type { Quote } from '../../commands/context.js';
import type { JsonObject } from '../../text/json.js';

/** The newer form of a quote: this marker in the text, and `quoteEntity` beside it. */
export function quoteMarker({ messageId = '' }: Quote): string {
  return `<quoted messageId="${escapeAttribute(messageId)}"/>\n`;
}

export function quoteEntity({ text, messageId, author, authorId }: Quote): JsonObject {
  return {
    type: 'quotedReply',
    quotedReply: { messageId, senderId: authorId, senderName: author, preview: text },
  };
}

/** The older form, which needs no entity. */
export function quoteBlock({ text, messageId = '', author = '', authorId = '' }: Quote): string {
  return (
    `<blockquote itemscope="" itemtype="http://schema.skype.com/Reply" itemid="${escapeAttribute(messageId)}">` +
    `<strong itemprop="mri" itemid="${escapeAttribute(authorId)}">${escapeHtml(author)}</strong>` +
    `<p itemprop="preview">${escapeHtml(text)}</p></blockquote>\n`
  );
}

export function escapeHtml(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

function escapeAttribute(text: string): string {
  return escapeHtml(text).replaceAll('"', '&quot;');
}
