import { isCutShort, untilFull } from '../../cards/budget.js';
import type { Card } from '../../cards/card.js';
import { blockElements, leading } from '../../cards/elements.js';
import { frame } from '../../cards/frame.js';
import { parseMarkup } from '../../cards/markup/parse.js';
import { leastSize } from '../../cards/size.js';
import { summaryOfMarkup } from '../../cards/summary.js';
import { toneOf, type Tone } from '../../cards/tone.js';
import { isBlank, type Fields } from '../fields.js';
import type { Canvas, Format } from '../post.js';
import { ActionDrawer } from './actions.js';
import { factsOf } from './facts.js';
import { drawSection, SECTION_CONTENT, SECTION_TEXTS } from './section.js';
import { traitsOf } from './traits.js';

const OWN_FIELDS = ['sections', 'potentialAction', 'themeColor'];
const TEXT_FIELDS = ['summary', 'title', 'text'];
const UNSEEN_FIELDS = [
  'type',
  'context',
  'originator',
  'hideOriginalBody',
  'expectedActors',
  'correlationId',
];

/** The Office 365 Connector card, down to a bare `{"text"}`. */
export const messageCard: Format = {
  name: 'a MessageCard',

  matches: (payload) =>
    payload.type === 'messagecard' ||
    OWN_FIELDS.some((name) => payload.has(name)) ||
    (payload.hasOnly([...TEXT_FIELDS, ...UNSEEN_FIELDS, 'markdown', 'facts']) &&
      TEXT_FIELDS.some((name) => payload.has(name))),

  read(card) {
    const summary =
      summaryOfMarkup(TEXT_FIELDS.map((name) => card.text(name))) ??
      summaryOfMarkup(textsOf(card.list('sections')));
    if (!summary && !showsMoreThanWords(card)) return undefined;
    return {
      summary: summary ?? 'New message',
      traits: () => traitsOf(card),
      draw: (canvas) => [draw(card, canvas)],
    };
  },
};

/** One by one, since the first is nearly always enough. */
function* textsOf(sections: Fields[]): Generator<string | undefined> {
  for (const section of sections) yield* SECTION_TEXTS.map((name) => section.text(name));
  for (const section of sections) {
    const [first] = factsOf(section);
    if (first) yield [first.name, first.value].join(' ');
  }
}

function showsMoreThanWords(card: Fields): boolean {
  const hasContent = (section: Fields): boolean =>
    isCutShort() ||
    SECTION_CONTENT.some((name) => !isBlank(section.value(name))) ||
    SECTION_TEXTS.some((name) => parseMarkup(section.text(name) ?? '').length > 0);
  return [card, ...card.list('sections')].some(hasContent) || isCutShort();
}

function draw(card: Fields, canvas: Canvas): Card {
  card.ignore(...UNSEEN_FIELDS);
  const actions = new ActionDrawer(canvas, card.text('correlationId'));
  const markdown = card.flag('markdown') ?? true;
  // The card is drawn as a section too: senders put facts and images straight on it.
  const top = drawSection(card, { canvas, actions, markdown, isCard: true });
  const sections = untilFull(
    card.list('sections'),
    (section) => drawSection(section, { canvas, actions, markdown, isCard: false }),
    ({ heading, body }, enough) => leastSize([heading, body], enough),
  );
  const parts = [top, ...sections].filter(({ heading, body }) => heading.length + body.length > 0);

  // The first heading goes into the coloured band, whether the card or a section has it.
  const [first, ...others] = parts;
  const body = [
    ...(first?.body ?? []),
    ...others.flatMap(({ heading, body, separated }) =>
      leading([...heading, ...body], {
        spacing: 'Medium',
        separator: separated,
      }),
    ),
  ];
  const buttons = actions.draw(card.list('potentialAction'));
  const summary = first ? [] : blockElements(parseMarkup(card.text('summary') ?? ''));
  return frame({
    sender: canvas.sender,
    icon: canvas.icon,
    tone: themeOf(card, canvas),
    colour: card.text('themeColor'),
    heading: first?.heading,
    body: [...summary, ...body, ...buttons.notes],
    actions: buttons.actions,
  });
}

function themeOf(card: Fields, { warn }: Canvas): Tone | undefined {
  const colour = card.text('themeColor');
  if (colour === undefined) return undefined;
  const tone = toneOf(colour);
  if (!tone) warn(`themeColor "${colour}" is not a colour, so the card is grey.`);
  return tone ?? 'emphasis';
}
