import { isCutShort, untilFull } from '../../cards/budget.js';
import type { Card, Element } from '../../cards/card.js';
import { blockElements } from '../../cards/elements.js';
import { frame } from '../../cards/frame.js';
import { plainText } from '../../cards/markup/blocks.js';
import { summaryOfMarkup } from '../../cards/summary.js';
import { objectsIn } from '../../text/json.js';
import { isBlank, type Fields } from '../fields.js';
import type { Canvas, Format } from '../post.js';
import { attachmentSize, drawAttachment, withAttachments } from './attachment.js';
import { drawBlocks } from './blocks.js';
import { bylineOf } from './byline.js';
import { parseMrkdwn } from './mrkdwn.js';
import { ATTACHMENT_KEYS, isSlackMessage, SETTING_KEYS } from './recognise.js';
import { traitsOf } from './traits.js';

const CONTENT_KEYS = ['text', 'blocks', 'attachments', 'fallback', 'pretext', 'fields'];
const ATTACHMENT_TEXTS = ['title', 'pretext', 'fallback', 'text'];

/** Slack's incoming webhooks: text, legacy attachments and blocks. */
export const slack: Format = {
  name: 'a Slack message',

  matches: isSlackMessage,

  read(message) {
    if (CONTENT_KEYS.every((name) => isBlank(message.peek(name)))) return undefined;
    const summary = summaryOfMarkup(textsOf(message), (text) => plainText(parseMrkdwn(text)));
    if (!summary && !showsAnything(draw(message, { warn: () => undefined }).body) && !isCutShort())
      return undefined;
    return {
      summary: summary ?? 'New message',
      traits: () => traitsOf(message),
      draw: (canvas) => [draw(message, canvas)],
    };
  },
};

/** One by one, since the first is nearly always enough. */
function* textsOf(message: Fields): Generator<string | undefined> {
  yield message.text('text');
  for (const block of message.list('blocks')) yield block.object('text').text('text');
  for (const attachment of message.list('attachments'))
    yield* ATTACHMENT_TEXTS.map((name) => attachment.text(name));
  yield* [message.text('pretext'), message.text('fallback')];
}

function draw(message: Fields, canvas: Canvas): Card {
  const { warn } = canvas;
  message.ignore('type', ...SETTING_KEYS);
  const byline = bylineOf(message, canvas);
  const blocks = message.list('blocks');
  const listed = message.list('attachments');
  if (blocks.length + listed.length === 0 && ATTACHMENT_KEYS.some((name) => message.has(name)))
    return frame({ ...byline, ...drawAttachment(message, warn) });

  const [header] = blocks[0]?.type === 'header' ? blocks : [];
  // Beside blocks, Slack shows `text` only in the notification. Here it stands in for blank ones.
  const text = message.text('text') ?? (listed.length > 0 ? '' : message.text('fallback'));
  const heading = header ? drawBlocks([header], warn) : [];
  const drawn = drawBlocks(blocks.slice(header ? 1 : 0), warn);
  const own = showsAnything([...heading, ...drawn])
    ? drawn
    : blockElements(parseMrkdwn(text ?? '', warn));
  const attachments = untilFull(listed, (one) => drawAttachment(one, warn), attachmentSize);
  return frame({ ...byline, ...withAttachments(heading, own, attachments) });
}

function showsAnything(elements: Element[] | undefined): boolean {
  return objectsIn(elements).some(({ type, text, title, value, url }) =>
    [text, title, value, type && url].some(
      (shown) => typeof shown === 'string' && shown.trim() !== '',
    ),
  );
}
