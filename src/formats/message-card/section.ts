import { BYTES_PER_ITEM, stopsAt, untilFull } from '../../cards/budget.js';
import type { Element } from '../../cards/card.js';
import { blockElements, factElements, factSize, leading, type Fact } from '../../cards/elements.js';
import type { Block } from '../../cards/markup/blocks.js';
import { parseMarkup } from '../../cards/markup/parse.js';
import type { TextStyle } from '../../cards/text.js';
import type { Fields } from '../fields.js';
import { besidePicture, pictureElements, type Picture } from '../images.js';
import type { Canvas } from '../post.js';
import type { ActionDrawer } from './actions.js';
import { factsOf } from './facts.js';

export const SECTION_TEXTS = ['title', 'activityTitle', 'text', 'activityText', 'activitySubtitle'];
export const SECTION_CONTENT = ['facts', 'images', 'heroImage', 'activityImage', 'potentialAction'];

interface SectionOptions {
  canvas: Canvas;
  actions: ActionDrawer;
  markdown: boolean;
  isCard: boolean;
}

export interface DrawnSection {
  heading: Element[];
  body: Element[];
  separated: boolean;
}

export function drawSection(section: Fields, options: SectionOptions): DrawnSection {
  const { warn } = options.canvas;
  const markdown = section.flag('markdown') ?? options.markdown;
  const read = (markup = ''): Block[] => parseMarkup(markup, { markdown, warn });
  const text = (name: string, style?: TextStyle): Element[] =>
    blockElements(read(section.text(name)), style);
  const pictures = (name: string): Element[] =>
    pictureElements(untilFull(section.list(name, 'image'), pictureOf), warn);

  section.ignore('type');
  const title = text('title', { size: options.isCard ? 'Large' : 'Medium', weight: 'Bolder' });
  const activity = besidePicture(
    [
      ...text('activityTitle', { weight: 'Bolder', ...(title.length === 0 && { size: 'Medium' }) }),
      ...leading(text('activitySubtitle', { isSubtle: true }), { spacing: 'None' }),
    ],
    {
      url: section.text('activityImage'),
      round: section.text('activityImageType')?.toLowerCase() !== 'article',
    },
    warn,
  );
  const facts: Fact[] = [];
  let bytes = 0;
  for (const { name, value } of factsOf(section)) {
    if (stopsAt(bytes)) break;
    const fact = { name: read(name), value: read(value) };
    if (factSize(fact) > 0) facts.push(fact);
    bytes += Math.max(BYTES_PER_ITEM, factSize(fact));
  }

  return {
    heading: [...title, ...activity],
    body: [
      ...text('activityText'),
      ...pictures('heroImage'),
      ...text('text'),
      ...factElements(facts),
      ...pictures('images'),
      ...(options.isCard ? [] : options.actions.draw(section.list('potentialAction')).elements),
    ],
    // Teams drew a line above every section.
    separated: section.flag('startGroup') ?? true,
  };
}

function pictureOf(image: Fields): Picture {
  return { url: image.text('image') ?? image.text('url'), alt: image.text('title') };
}
