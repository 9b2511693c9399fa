import type { MarkdownIt } from 'markdown-it';
import { matchAt } from './markdown-rules.js';

const ADDRESS = /(?:https?:\/\/|mailto:)(?:[^()\n]|\([^()\n]{0,200}\)){1,2000}(?=\))/iy;
const TITLE = / (?:"[^"]*"|'[^']*'|=\d*x\d*)$/;

/** Makes a parser read `[label](https://example.com/a b)` as one link. */
export function allowSpacedLinks({ helpers, utils }: MarkdownIt): void {
  const { parseLinkDestination } = helpers;
  const parse: typeof parseLinkDestination = (text, start, max) => {
    const strict = parseLinkDestination(text, start, max);
    if (strict.ok && text[strict.pos] === ')') return strict;
    const address = matchAt(ADDRESS, text, start)?.[0].trimEnd().replace(TITLE, '').trimEnd();
    if (!address?.includes(' ') || start + address.length > max) return strict;
    return { ...strict, ok: true, pos: start + address.length, str: utils.unescapeAll(address) };
  };
  Object.assign(helpers, { parseLinkDestination: parse });
}
