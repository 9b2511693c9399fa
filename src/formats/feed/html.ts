import { Parser } from 'htmlparser2';
import { BLOCK_TAGS } from '../../cards/markup/html-tags.js';
import type { Words } from './items.js';

/** An excerpt needs only the start. */
const ENOUGH_HTML = 50_000;
const UNSEEN = new Set(['script', 'style', 'head', 'template', 'svg']);
const FEED_TYPE = /^application\/((rss|atom|rdf)\+xml|feed\+json)/i;

/** The words that a reader would see, and the first picture that is no tracking pixel. */
export function readWords({ text, isHtml }: Words): { text: string; image?: string } {
  if (!isHtml) return { text: text.slice(0, ENOUGH_HTML) };
  const parts: string[] = [];
  let image: string | undefined;
  let unseen = 0;
  const edge = (name: string, step: number): void => {
    if (UNSEEN.has(name)) unseen += step;
    if (BLOCK_TAGS.has(name) || ['br', 'td', 'th'].includes(name)) parts.push(' ');
  };
  new Parser({
    onopentag(name, { src, width, height }) {
      edge(name, 1);
      const isTiny = [width, height].some((size) => parseInt(size ?? '') < 32);
      if (name === 'img' && !isTiny && !src?.startsWith('data:')) image ??= src;
    },
    onclosetag: (name) => edge(name, -1),
    ontext: (words) => unseen > 0 || parts.push(words),
  }).end(text.slice(0, ENOUGH_HTML));
  return { text: parts.join('').replace(/\s+/g, ' '), image };
}

/** The first feed that a page names in a `<link rel=alternate>`. */
export function feedLinkIn(page: string, address: string): string | undefined {
  let base: string | undefined;
  let found: string | undefined;
  new Parser({
    onopentag(name, { href, rel = '', type = '', title = '' }) {
      if (name === 'base') base ??= href;
      // WordPress gives plain JSON as an alternate too, and that is its API.
      const isFeed = FEED_TYPE.test(type) || (type === 'application/json' && /feed/i.test(title));
      if (name === 'link' && /\balternate\b/i.test(rel) && isFeed && href) found ??= href;
    },
  }).end(page);
  return found && URL.parse(found, URL.parse(base ?? '', address)?.href)?.href;
}
