import type { Card } from '../cards/card.js';
import { blockElements } from '../cards/elements.js';
import { parseMarkup } from '../cards/markup/parse.js';
import { withMentions } from '../cards/mentions.js';
import { summaryOfMarkup } from '../cards/summary.js';
import { tryParseJson } from '../text/json.js';
import { shallow } from '../text/nesting.js';
import { adaptiveCard } from './adaptive-card.js';
import { readBotCard, readFileAttachment } from './bot-cards.js';
import { factCard } from './fact-card.js';
import { Fields, textOf } from './fields.js';
import { messageCard } from './message-card/index.js';
import { joinPosts, type Canvas, type Format, type Post } from './post.js';

const ROUTING_FIELDS = [
  'type',
  'id',
  'serviceUrl',
  'channelId',
  'from',
  'recipient',
  'conversation',
  'replyToId',
  'inputHint',
  'attachmentLayout',
  'textFormat',
  'locale',
];

/** `{"type":"message","attachments":[…]}` as Workflows and bots take it, or one bare attachment. */
export const envelope: Format = {
  name: 'a message with attachments',

  matches: (payload) => attachmentsOf(payload).some(isAttachment),

  read(payload) {
    payload.ignore(...ROUTING_FIELDS);
    const text = payload.text('text');
    const summary = summaryOfMarkup([payload.text('summary'), text]);
    const post = joinPosts(
      attachmentsOf(payload).flatMap((attachment) => readAttachment(attachment) ?? []),
    );
    if (!post) return messageCard.read(payload);
    return {
      summary: summary ?? post.summary,
      draw: (canvas) =>
        post.draw(canvas).map((card, index) => (index === 0 ? withText(card, text, canvas) : card)),
    };
  },
};

function attachmentsOf(payload: Fields): Fields[] {
  return payload.has('attachments') ? payload.list('attachments') : [payload];
}

function isAttachment(fields: Fields): boolean {
  if (fields.has('contentType') && fields.path) return true;
  const isCard = /^application\/vnd\.microsoft/i.test(textOf(fields.peek('contentType')) ?? '');
  return isCard || new Fields(fields.peek('content')).type === 'adaptivecard';
}

function contentOf(attachment: Fields): Fields {
  const content = attachment.value('content');
  // Scripts often serialise the card, and then the envelope around it.
  const parsed = typeof content === 'string' ? shallow(tryParseJson(content)) : undefined;
  return parsed ? new Fields(parsed, `${attachment.path}.content`) : attachment.object('content');
}

function readAttachment(attachment: Fields): Post | undefined {
  const kind = attachment.text('contentType')?.trim().toLowerCase().split('.').at(-1) ?? '';
  const content = contentOf(attachment);
  attachment.ignore('name');
  if (content.type === 'messagecard' || kind === 'o365connector') return messageCard.read(content);
  if (content.type === 'adaptivecard' || kind === 'adaptive') return adaptiveCard.read(content);
  if (['hero', 'thumbnail', 'receipt', 'signin'].includes(kind)) return readBotCard(content, kind);
  return readFileAttachment(attachment) ?? factCard.read(content);
}

/** Text beside a card would make Teams split the message, so it goes onto the card. */
function withText(card: Card, text: string | undefined, { warn }: Canvas): Card {
  if (!text) return card;
  return withMentions({
    ...card,
    body: [...blockElements(parseMarkup(text, { warn })), ...(card.body ?? [])],
  });
}
