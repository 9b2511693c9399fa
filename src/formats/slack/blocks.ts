import { untilFull } from '../../cards/budget.js';
import type { Element } from '../../cards/card.js';
import { blockElements, blocksSize, leading } from '../../cards/elements.js';
import { plainText, type Block, type Warn } from '../../cards/markup/blocks.js';
import { withEmoji } from '../../cards/markup/emoji.js';
import { literal, parseMarkup } from '../../cards/markup/parse.js';
import { leastSize } from '../../cards/size.js';
import { CardTemplate } from '../../cards/template.js';
import columnsTemplate from '../../cards/templates/two-columns.json' with { type: 'json' };
import { Buttons } from '../buttons.js';
import type { Fields } from '../fields.js';
import { besidePicture, pictureElements } from '../images.js';
import { parseMrkdwn } from './mrkdwn.js';
import { richText } from './rich-text.js';

const twoColumns = new CardTemplate(columnsTemplate);
/** The least that the template puts around a field. */
const COLUMN_BYTES = 40;

/** Block Kit. */
export function drawBlocks(blocks: Fields[], warn: Warn): Element[] {
  return untilFull(blocks, (block, index) => {
    block.ignore('block_id');
    const elements = drawBlock(block, warn);
    return blocks[index - 1]?.type === 'divider'
      ? leading(elements, { separator: true })
      : elements;
  }).flat();
}

/** A text object, or a bare string in its place. */
export function textOfObject(text: Fields, warn?: Warn): Block[] {
  text.ignore('emoji', 'verbatim');
  const words = text.text('text') ?? '';
  return text.type === 'plain_text' ? literal(withEmoji(words)) : parseMrkdwn(words, warn);
}

export function drawControls(controls: Fields[], warn: Warn): Element[] {
  const buttons = new Buttons(warn);
  for (const control of controls) {
    if (buttons.isFull()) break;
    const words = ['text', 'placeholder'].map((name) =>
      plainText(textOfObject(control.object(name))),
    );
    const title = words.find(Boolean) ?? control.type;
    control.ignore('type', 'action_id', 'name', 'value', 'style');
    if (control.text('url')) buttons.link(title, control.text('url'));
    else buttons.unavailable(title, `The Slack control "${title}" needs Slack`);
  }
  return buttons.elements;
}

function drawBlock(block: Fields, warn: Warn): Element[] {
  const text = (name: string): Block[] => textOfObject(block.object(name), warn);
  switch (block.type) {
    case 'header':
      return blockElements(text('text'), { size: 'Large', weight: 'Bolder' });
    case 'section':
      return drawSection(block, warn);
    case 'context':
      return drawContext(block.list('elements'), warn);
    case 'image':
      return [...blockElements(text('title'), { isSubtle: true }), ...picture(block, warn)];
    case 'actions':
      return drawControls(block.list('elements'), warn);
    case 'input':
      warn('A Slack input needs Slack, so only its label is shown.');
      block.ignore('element');
      return blockElements(text('label'), { isSubtle: true });
    case 'rich_text':
      return blockElements(untilFull(block.list('elements'), richText, blocksSize).flat());
    case 'markdown':
      return blockElements(parseMarkup(block.text('text') ?? '', { warn }));
    default:
      return blockElements([...text('title'), ...text('text')]);
  }
}

function drawSection(section: Fields, warn: Warn): Element[] {
  const cells = untilFull(
    section.list('fields'),
    (field) => blockElements(textOfObject(field, warn)),
    (cell, enough) => COLUMN_BYTES + leastSize(cell, enough),
  );
  const rows = cells.flatMap((left, index) =>
    index % 2 ? [] : { left, right: cells[index + 1] ?? [] },
  );
  const content = [
    ...blockElements(textOfObject(section.object('text'), warn)),
    ...(rows.length > 0 ? twoColumns.elements({ rows }) : []),
  ];
  const [accessory] = section.list('accessory');
  if (accessory?.type !== 'image')
    return [...content, ...drawControls(section.list('accessory'), warn)];
  return besidePicture(
    content,
    { url: accessory.text('image_url'), alt: accessory.text('alt_text') },
    warn,
  );
}

function drawContext(elements: Fields[], warn: Warn): Element[] {
  const [icon, ...pictures] = elements.filter((element) => element.type === 'image');
  const texts = elements.filter((element) => element.type !== 'image');
  const words = untilFull(texts, (text) => textOfObject(text, warn), blocksSize).flat();
  const lines = blockElements(words, { size: 'Small', isSubtle: true });
  return [
    ...besidePicture(lines, { url: icon?.text('image_url'), alt: icon?.text('alt_text') }, warn),
    ...untilFull(pictures, (image) => picture(image, warn)).flat(),
  ];
}

function picture(image: Fields, warn: Warn): Element[] {
  return pictureElements([{ url: image.text('image_url'), alt: image.text('alt_text') }], warn);
}
