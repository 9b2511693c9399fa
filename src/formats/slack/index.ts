import { untilFull } from '../../cards/budget.js';
import type { Card, Element } from '../../cards/card.js';
import { blockElements } from '../../cards/elements.js';
import { frame } from '../../cards/frame.js';
import { plainText } from '../../cards/markup/blocks.js';
import { leastSize } from '../../cards/size.js';
import { summaryOfMarkup } from '../../cards/summary.js';
import { isBlank, type Fields } from '../fields.js';
import type { Canvas, Format } from '../post.js';
import { drawAttachment, type DrawnAttachment } from './attachment.js';
import { drawBlocks } from './blocks.js';
import { parseMrkdwn } from './mrkdwn.js';

/** Where and as whom Slack would post. A hook has its own channel and name. */
const ROUTING_FIELDS = [
  'channel',
  'icon_emoji',
  'icon_url',
  'link_names',
  'mrkdwn',
  'parse',
  'unfurl_links',
  'unfurl_media',
];
const ATTACHMENT_TEXTS = ['title', 'pretext', 'fallback', 'text'];

/** Slack's incoming webhooks: text, legacy attachments and blocks. */
export const slack: Format = {
  name: 'a Slack message',

  matches: (payload) =>
    ['blocks', 'attachments'].some(
      (name) => payload.has(name) && isListOfObjects(payload.peek(name)),
    ) ||
    (payload.has('text') &&
      payload.hasOnly(['text', 'type', 'username', 'blocks', 'attachments', ...ROUTING_FIELDS])),

  read(message) {
    if (['text', 'blocks', 'attachments'].every((name) => isBlank(message.peek(name))))
      return undefined;
    return {
      summary:
        summaryOfMarkup(textsOf(message), (text) => plainText(parseMrkdwn(text))) ?? 'New message',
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
}

function isListOfObjects(value: unknown): boolean {
  return [value].flat().some((item) => typeof item === 'object' && item !== null);
}

function draw(message: Fields, { sender, icon, warn }: Canvas): Card {
  message.ignore('type', ...ROUTING_FIELDS);
  const blocks = message.list('blocks');
  const [header] = blocks[0]?.type === 'header' ? blocks : [];
  // Beside blocks, Slack shows `text` only in the notification.
  const own =
    blocks.length > 0
      ? drawBlocks(blocks.slice(header ? 1 : 0), warn)
      : blockElements(parseMrkdwn(message.text('text') ?? '', warn));
  const heading = header ? drawBlocks([header], warn) : [];
  const attachments = untilFull(
    message.list('attachments'),
    (attachment) => drawAttachment(attachment, warn),
    (drawn, enough) => leastSize(panelOf(drawn), enough),
  );
  const from = [sender, message.text('username')].filter(Boolean).join(' · ');

  const [only] = attachments.length === 1 && heading.length + own.length === 0 ? attachments : [];
  return frame({
    sender: from,
    icon,
    ...(only ?? { heading, body: [...own, ...attachments.map(panelOf)] }),
  });
}

function panelOf({ tone = 'emphasis', heading, body }: DrawnAttachment): Element {
  return { type: 'Container', style: tone, items: [...heading, ...body] };
}
