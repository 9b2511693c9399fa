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
  const images: Element[] = [];
  const descriptions: Element[] = [];
  for (const { url: address, alt = '' } of pictures) {
    const url = usableImage(address, warn);
    if (url) images.push({ type: 'Image', url, altText: alt, msTeams: { allowExpand: true } });
    else descriptions.push(...blockElements(literal(alt), { isSubtle: true }));
  }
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
