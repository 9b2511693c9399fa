import type { FileFacts } from '../model/file.js';
import type { Card, Element } from './card.js';
import { blockElements } from './elements.js';
import type { Block } from './markup/blocks.js';

const KB = 1024;
/** Microsoft's limit for a picture in a card. A larger one gets a link too, in case it stays blank. */
const SURE_TO_SHOW = KB * KB;

export interface ShownFile extends FileFacts {
  url: string;
}

/** Adds pictures and download links below a card's words, and above its buttons. */
export function withFileElements(card: Card, files: ShownFile[]): Card {
  if (files.length === 0) return card;
  const body = card.body ?? [];
  const end = body.findLastIndex(({ type }) => type !== 'ActionSet') + 1;
  return { ...card, body: body.toSpliced(end, 0, ...fileElements(files)) };
}

function fileElements(files: ShownFile[]): Element[] {
  const pictures = files
    .filter(({ picture }) => picture)
    .map(({ url, name }): Block => ({ kind: 'image', url, alt: name }));
  const links = files
    .filter(({ picture, size }) => !picture || size > SURE_TO_SHOW)
    .map(({ url, name, size }, index): Block => ({
      kind: 'line',
      tight: index > 0,
      runs: [{ text: name, href: url }, { text: ` (${sizeText(size)})` }],
    }));
  return blockElements([...pictures, ...links]);
}

function sizeText(bytes: number): string {
  if (bytes < KB) return bytes === 1 ? '1 byte' : `${bytes} bytes`;
  return bytes < 1000 * KB ? `${Math.round(bytes / KB)} KB` : `${(bytes / KB / KB).toFixed(1)} MB`;
}
