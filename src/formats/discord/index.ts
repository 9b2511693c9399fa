import { untilFull } from '../../cards/budget.js';
import type { Card } from '../../cards/card.js';
import { blockElements } from '../../cards/elements.js';
import { frame } from '../../cards/frame.js';
import { safeImage } from '../../cards/links.js';
import { plainText } from '../../cards/markup/blocks.js';
import { summaryOfMarkup } from '../../cards/summary.js';
import { TITLE_STYLE } from '../../cards/text.js';
import { toneOf } from '../../cards/tone.js';
import { isObject } from '../../text/json.js';
import { Buttons } from '../buttons.js';
import { isBlank, type Fields } from '../fields.js';
import type { Canvas, Format } from '../post.js';
import { attachmentSize, withAttachments } from '../slack/attachment.js';
import { firstItems, peekList, plainWords, type Label, type Traits } from '../traits.js';
import { colourOf, drawEmbed } from './embed.js';
import { parseDiscord } from './markdown.js';

/** They say how Discord should post it, or describe uploaded files. */
const SETTING_KEYS = [
  'tts',
  'allowed_mentions',
  'flags',
  'attachments',
  'applied_tags',
  'thread_id',
  'wait',
];
const KEYS = [
  'content',
  'embeds',
  'username',
  'avatar_url',
  'thread_name',
  'components',
  ...SETTING_KEYS,
];
const EMBED_KEYS = ['title', 'description', 'fields', 'image', 'thumbnail', 'author', 'footer'];
/** A sender that writes for several chats at once is read by these. */
const OTHERS_KEYS = ['text', 'blocks', 'sections'];

const wordsOf = (markdown: string): string => plainText(parseDiscord(markdown));

/** What Discord's webhooks take: text and embeds. */
export const discord: Format = {
  name: 'a Discord message',

  matches(message) {
    if (!message.has('content') && !message.has('embeds')) return false;
    if (OTHERS_KEYS.some((name) => message.has(name))) return false;
    const hasEmbed = peekList(message, 'embeds').some((embed) =>
      EMBED_KEYS.some((name) => embed.has(name)),
    );
    // Slack's attachments have content of their own.
    const hasOnlyFiles = firstItems(message, 'attachments').every(
      (item) => !isObject(item) || 'id' in item || 'filename' in item,
    );
    return (
      hasEmbed ||
      (typeof message.peek('content') === 'string' && message.hasOnly(KEYS) && hasOnlyFiles)
    );
  },

  read(message) {
    if (isBlank(message.peek('content')) && isBlank(message.peek('embeds'))) return undefined;
    return {
      summary: summaryOfMarkup(textsOf(message), wordsOf) ?? 'New message',
      traits: () => traitsOf(message),
      draw: (canvas) => [draw(message, canvas)],
    };
  },
};

/** An embed's title comes first, since the content beside it is often only a mention. */
function* textsOf(message: Fields): Generator<string | undefined> {
  const embeds = peekList(message, 'embeds');
  yield* [embeds[0]?.text('title'), message.text('content')];
  for (const embed of embeds)
    yield* [embed.text('title'), embed.text('description'), embed.object('author').text('name')];
}

function traitsOf(message: Fields): Traits {
  const embeds = peekList(message, 'embeds');
  const [first] = embeds;
  function* labels(): Generator<Label> {
    yield ['username', message.text('username')];
    for (const embed of embeds) {
      for (const field of peekList(embed, 'fields'))
        yield [
          plainWords(field.text('name'), wordsOf).replace(/:$/, ''),
          plainWords(field.text('value'), wordsOf),
        ];
    }
  }
  return {
    format: 'discord',
    title: plainWords(first?.text('title'), wordsOf),
    tone: first && toneOf(colourOf(first)),
    own: labels(),
  };
}

/** Only a link button works without a Discord application behind it. */
function buttonsOf(message: Fields, { warn }: Canvas): Buttons {
  const buttons = new Buttons(warn);
  for (const row of message.list('components')) {
    row.ignore('type', 'id');
    for (const button of row.list('components')) {
      if (buttons.isFull()) return buttons;
      button.ignore('type', 'id', 'style', 'emoji');
      buttons.link(button.text('label') ?? 'Open', button.text('url'));
    }
  }
  return buttons;
}

function draw(message: Fields, canvas: Canvas): Card {
  const { warn } = canvas;
  message.ignore(...SETTING_KEYS);
  const names = new Set([canvas.sender, message.text('username')?.trim()]);
  const heading = blockElements(parseDiscord(message.text('thread_name')), TITLE_STYLE);
  const content = blockElements(parseDiscord(message.text('content'), warn));
  const embeds = untilFull(
    message.list('embeds'),
    (embed) => drawEmbed(embed, warn),
    attachmentSize,
  ).filter((embed) => embed.heading.length + embed.body.length > 0);
  const parts = withAttachments(heading, content, embeds);
  const buttons = buttonsOf(message, canvas);
  return frame({
    sender: [...names].filter(Boolean).join(' · '),
    icon: safeImage(message.text('avatar_url')) ?? canvas.icon,
    ...parts,
    body: [...parts.body, ...buttons.notes],
    actions: buttons.actions,
  });
}
