import type { Card, Element } from '../cards/card.js';
import { blockElements, factElements } from '../cards/elements.js';
import { literal, parseMarkup } from '../cards/markup/parse.js';
import { withMentions } from '../cards/mentions.js';
import { summaryOfMarkup } from '../cards/summary.js';
import { adaptiveCard } from './adaptive/index.js';
import { readBotCard, readFileAttachment } from './bot-cards.js';
import { factCard } from './fact-card.js';
import { isBlank, type Fields } from './fields.js';
import { cardsIn, holdsCards, type Found } from './find-cards.js';
import { flatten } from './flatten.js';
import { maskSerialised } from './mask.js';
import { messageCard } from './message-card/index.js';
import { peopleOf } from './people.js';
import { joinPosts, type Format, type Post } from './post.js';
import { plainWords } from './traits.js';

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
const MESSAGE_FIELDS = [
  ...ROUTING_FIELDS,
  'title',
  'text',
  'summary',
  'entities',
  'msteams',
  'attachments',
];
const BOT_CARDS = ['hero', 'thumbnail', 'receipt', 'signin', 'list'];

/** `{"type":"message","attachments":[…]}` as Workflows and bots take it, or any other wrapping of a card. */
export const envelope: Format = {
  name: 'a message with attachments',

  matches: (payload) => holdsCards(payload) || isBareMessage(payload),

  read(payload) {
    payload.ignore(...ROUTING_FIELDS);
    const post = joinPosts([...cardsIn(payload)].flatMap((found) => readFound(found) ?? []));
    if (!post) return messageCard.read(payload);
    // A card that stands beside its content type has these fields itself.
    const isWrapper = !payload.has('contentType') || payload.has('content');
    const words = isWrapper ? [payload.text('title'), payload.text('text')] : [];
    const isEvent = isWrapper && !payload.has('attachments') && !payload.has('content');
    const text = words.filter(Boolean).join('\n\n');
    const summary = summaryOfMarkup([payload.text('summary'), ...words]);
    return {
      summary: summary ?? post.summary,
      traits() {
        const card = post.traits?.() ?? { format: 'json' };
        return { ...card, title: plainWords(words[0]) || card.title };
      },
      draw(canvas) {
        // An event that carries a card may say more beside it.
        const facts = isEvent
          ? flatten(
              payload
                .rest()
                .filter(([, value]) => typeof value !== 'object')
                .map(([key, value]) => [key, maskSerialised(value)]),
            )
          : [];
        const lead = [
          ...blockElements(parseMarkup(text, { warn: canvas.warn })),
          ...factElements(
            facts.map(({ name, value }) => ({ name: literal(name), value: literal(value) })),
          ),
        ];
        return post.draw(canvas).map((card, index) => (index === 0 ? withLead(card, lead) : card));
      },
    };
  },
};

/** A bot's message with no card: only text and mentions, or nothing at all. */
function isBareMessage(payload: Fields): boolean {
  if (!payload.hasOnly(MESSAGE_FIELDS) || !isBlank(payload.peek('attachments'))) return false;
  return peopleOf(payload).size > 0 || (payload.type === 'message' && payload.has('attachments'));
}

function readFound({ kind, content, attachment }: Found): Post | undefined {
  const isConnector =
    kind === 'o365connector' ||
    (kind === 'adaptive' && content.has('sections') && !content.has('body'));
  if (isConnector) return messageCard.read(content);
  if (kind === 'adaptive') return adaptiveCard.read(content);
  if (BOT_CARDS.includes(kind)) return readBotCard(content, kind);
  return (attachment && readFileAttachment(attachment)) ?? factCard.read(content);
}

/** Text beside a card would make Teams split the message, so it goes onto the card. */
function withLead(card: Card, lead: Element[]): Card {
  return lead.length > 0 ? withMentions({ ...card, body: [...lead, ...(card.body ?? [])] }) : card;
}
