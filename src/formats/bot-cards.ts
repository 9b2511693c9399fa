import { untilFull } from '../cards/budget.js';
import type { Card, Element } from '../cards/card.js';
import { blockElements, factElements, factSize, leading, rowSize } from '../cards/elements.js';
import { frame } from '../cards/frame.js';
import { safeImage } from '../cards/links.js';
import type { Block } from '../cards/markup/blocks.js';
import { literal, parseMarkup } from '../cards/markup/parse.js';
import { summaryOf, summaryOfMarkup } from '../cards/summary.js';
import { TITLE_STYLE } from '../cards/text.js';
import { Buttons } from './buttons.js';
import { factCard } from './fact-card.js';
import { isBlank, type Fields } from './fields.js';
import { besidePicture, pictureElements } from './images.js';
import { listItems } from './list-card.js';
import type { Canvas, Post } from './post.js';
import { plainWords } from './traits.js';

const LINK_ACTIONS = [
  'openurl',
  'signin',
  'showimage',
  'playaudio',
  'playvideo',
  'downloadfile',
  'call',
];
const CONTENT = ['images', 'buttons', 'tap', 'items', 'facts', 'total'];
const COLUMNS = ['Item', 'Quantity', 'Price'];
const TOTALS = { tax: 'Tax', vat: 'VAT', total: 'Total' };

/** The Bot Framework's hero, thumbnail, receipt and sign-in cards, and Teams' list card. */
export function readBotCard(card: Fields, kind: string): Post | undefined {
  const summary = summaryOfMarkup(['title', 'text', 'subtitle'].map((name) => card.text(name)));
  // None of the fields that these cards have: what it does have is shown instead.
  if (!summary && CONTENT.every((name) => isBlank(card.peek(name)))) return factCard.read(card);
  return {
    summary: summary ?? 'New card',
    traits: () => ({ format: `${kind}card`, title: plainWords(card.text('title')) }),
    draw: (canvas) => [draw(card, kind, canvas)],
  };
}

/** An attachment that is only an address: a picture, or a file to link to. */
export function readFileAttachment(attachment: Fields): Post | undefined {
  const url = attachment.text('contentUrl');
  if (!url) return undefined;
  const name = attachment.text('name') ?? 'Attachment';
  const draw = ({ sender, icon, warn }: Canvas): Card[] => {
    const isPicture = attachment.text('contentType')?.startsWith('image/');
    const buttons = new Buttons(warn);
    if (!isPicture) buttons.link(name, url);
    return [
      frame({
        sender,
        icon,
        body: isPicture ? pictureElements([{ url, alt: name }], warn) : buttons.elements,
      }),
    ];
  };
  return { summary: summaryOf(name), traits: () => ({ format: 'file' }), draw };
}

function draw(card: Fields, kind: string, canvas: Canvas): Card {
  const { sender, icon, warn } = canvas;
  const read = (name: string): Block[] => parseMarkup(card.text(name) ?? '', { warn });
  const pictures = untilFull(card.list('images', 'url'), (image) => ({
    url: image.text('url'),
    alt: image.text('alt'),
  }));
  const thumbnail = kind === 'thumbnail' ? pictures.shift() : undefined;
  const titles = [
    ...blockElements(read('title'), TITLE_STYLE),
    ...leading(blockElements(read('subtitle'), { isSubtle: true }), { spacing: 'None' }),
  ];

  const buttons = new Buttons(warn);
  for (const button of [...card.list('buttons'), ...card.list('tap')]) {
    if (buttons.isFull()) break;
    const title = button.text('title') ?? 'Open';
    if (LINK_ACTIONS.includes(button.type))
      buttons.link(title, button.text('value'), button.text('image'));
    else
      buttons.unavailable(
        title,
        `The ${button.type} button "${title}" needs the bot that it was written for`,
      );
  }
  return frame({
    sender,
    icon,
    heading: besidePicture(titles, { url: thumbnail?.url }, warn),
    body: [
      ...pictureElements(pictures, warn),
      ...blockElements(read('text')),
      ...(kind === 'list' ? listItems(card, warn) : receipt(card)),
      ...buttons.notes,
    ],
    actions: buttons.actions,
  });
}

function receipt(card: Fields): Element[] {
  const cell = (fields: Fields, ...names: string[]): Block[] =>
    literal(names.flatMap((name) => fields.text(name) ?? []).join('\n'));
  const describe = (item: Fields): Block[] => {
    const url = safeImage(item.object('image').text('url'));
    const words = cell(item, 'title', 'subtitle', 'text');
    return url ? [{ kind: 'image', url, alt: '', width: 24 }, ...words] : words;
  };
  const facts = untilFull(
    card.list('facts'),
    (fact) => ({ name: cell(fact, 'key'), value: cell(fact, 'value') }),
    factSize,
  );
  const rows = untilFull(
    card.list('items'),
    (item) => [describe(item), cell(item, 'quantity'), cell(item, 'price')],
    rowSize,
  );
  const totals = Object.entries(TOTALS)
    .map(([name, label]) => ({ name: literal(label), value: cell(card, name) }))
    .filter(({ value }) => value.length > 0);
  return [
    ...factElements(facts),
    ...blockElements(
      rows.length > 0
        ? [{ kind: 'table', header: true, rows: [COLUMNS.map(literal), ...rows] }]
        : [],
    ),
    ...factElements(totals),
  ];
}
