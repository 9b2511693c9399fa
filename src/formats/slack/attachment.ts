import { untilFull } from '../../cards/budget.js';
import type { Element } from '../../cards/card.js';
import { blockElements, factElements, factSize, type Fact } from '../../cards/elements.js';
import type { Frame } from '../../cards/frame.js';
import { safeLink } from '../../cards/links.js';
import type { Block, Warn } from '../../cards/markup/blocks.js';
import { literal } from '../../cards/markup/parse.js';
import { leastSize } from '../../cards/size.js';
import { stripeOf } from '../../cards/stripe.js';
import { TITLE_STYLE } from '../../cards/text.js';
import { toneOf, type Tone } from '../../cards/tone.js';
import { SECOND } from '../../runtime/clock.js';
import { showInstant } from '../alerts/time.js';
import type { Fields } from '../fields.js';
import { besidePicture, pictureElements } from '../images.js';
import { drawBlocks, drawControls } from './blocks.js';
import { parseMrkdwn } from './mrkdwn.js';

/** The colours that Slack has names for. */
const NAMED_COLOURS = new Map([
  ['good', '#2eb886'],
  ['warning', '#daa038'],
  ['danger', '#a30200'],
]);

export interface DrawnAttachment {
  tone: Tone | undefined;
  colour: string;
  heading: Element[];
  body: Element[];
}

/** One of Slack's legacy attachments. */
export function drawAttachment(attachment: Fields, warn: Warn): DrawnAttachment {
  const read = (name: string, fields = attachment): Block[] =>
    parseMrkdwn(fields.text(name) ?? '', warn);
  const linked = (name: string, link: string): Block[] =>
    withLink(read(name), attachment.text(link));
  const small = { size: 'Small', isSubtle: true };
  attachment.ignore('mrkdwn_in', 'callback_id', 'attachment_type', 'fallback');

  const facts = factsOf(attachment, (field) => {
    field.ignore('short');
    return { name: read('title', field), value: read('value', field) };
  });
  const seconds = attachment.number('ts');
  const footer = [...read('footer'), ...literal((seconds && showInstant(seconds * SECOND)) || '')];
  const heading = [
    ...blockElements(read('pretext')),
    ...besidePicture(
      blockElements(linked('author_name', 'author_link'), { weight: 'Bolder' }),
      { url: attachment.text('author_icon') },
      warn,
    ),
    ...blockElements(linked('title', 'title_link'), TITLE_STYLE),
  ];
  const body = [
    ...besidePicture(blockElements(read('text')), { url: attachment.text('thumb_url') }, warn),
    ...factElements(facts),
    ...drawBlocks(attachment.list('blocks'), warn),
    ...pictureElements([{ url: attachment.text('image_url') }], warn),
    ...drawControls(attachment.list('actions'), warn),
    ...besidePicture(blockElements(footer, small), { url: attachment.text('footer_icon') }, warn),
  ];
  const colour = attachment.text('color') ?? '';
  return {
    tone: toneOf(colour),
    colour: NAMED_COLOURS.get(colour.trim().toLowerCase()) ?? colour,
    heading,
    body: heading.length + body.length > 0 ? body : blockElements(read('fallback')),
  };
}

/** A lone attachment is the whole card. Beside anything else, each is a panel below the body. */
export function withAttachments(
  heading: Element[],
  body: Element[],
  attachments: DrawnAttachment[],
): Pick<Frame, 'tone' | 'colour' | 'heading' | 'body'> {
  const [only] = attachments.length === 1 && heading.length + body.length === 0 ? attachments : [];
  return only ?? { heading, body: [...body, ...attachments.map(panelOf)] };
}

export function attachmentSize(attachment: DrawnAttachment, enough: number): number {
  return leastSize(panelOf(attachment), enough);
}

function panelOf({ tone = 'emphasis', colour, heading, body }: DrawnAttachment): Element {
  const stripe = stripeOf(colour);
  return {
    type: 'Container',
    style: tone,
    ...(stripe && { backgroundImage: stripe }),
    items: [...heading, ...body],
  };
}

/** The `fields` of an attachment or of Discord's embed, without the empty ones. */
export function factsOf(holder: Fields, read: (field: Fields) => Fact): Fact[] {
  return untilFull(holder.list('fields'), read, factSize).filter((fact) => factSize(fact) > 0);
}

export function withLink(blocks: Block[], address: string | undefined): Block[] {
  const href = safeLink(address);
  if (!href) return blocks;
  return (blocks.length > 0 ? blocks : literal(href)).map((block) =>
    block.kind === 'line'
      ? { ...block, runs: block.runs.map((run) => ({ ...run, href: run.href ?? href })) }
      : block,
  );
}
