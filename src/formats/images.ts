import { untilFull } from '../cards/budget.js';
import type { Element } from '../cards/card.js';
import { blockElements } from '../cards/elements.js';
import { safeImage } from '../cards/links.js';
import type { Warn } from '../cards/markup/blocks.js';
import { literal } from '../cards/markup/parse.js';
import { CardTemplate } from '../cards/template.js';
import activityTemplate from '../cards/templates/activity.json' with { type: 'json' };

const activity = new CardTemplate(activityTemplate);

export interface Picture {
  url?: string;
  alt?: string;
}

/** One picture at its own size, or several as a gallery. */
export function pictureElements(pictures: Picture[], warn: Warn): Element[] {
  const drawn = untilFull(pictures, ({ url: address, alt = '' }): Element[] => {
    const url = usableImage(address, warn);
    return url
      ? [{ type: 'Image', url, altText: alt, msTeams: { allowExpand: true } }]
      : blockElements(literal(alt), { isSubtle: true });
  }).flat();
  const images = drawn.filter(({ type }) => type === 'Image');
  const descriptions = drawn.filter(({ type }) => type !== 'Image');
  const shown = images.length > 1 ? [{ type: 'ImageSet', imageSize: 'Large', images }] : images;
  return [...shown, ...descriptions];
}

/** Lines of text with a small picture beside them, if there is one. */
export function besidePicture(
  lines: Element[],
  picture: { url: string | undefined; alt?: string; round?: boolean },
  warn: Warn,
): Element[] {
  const image = usableImage(picture.url, warn);
  if (!image) return lines;
  return activity.elements({
    image,
    lines,
    alt: picture.alt ?? '',
    imageStyle: picture.round ? 'Person' : 'Default',
  });
}

function usableImage(address: string | undefined, warn: Warn): string | undefined {
  const url = safeImage(address);
  if (address && !url)
    warn(`The image ${address.slice(0, 60)} has no http(s) address and is left out.`);
  return url;
}
