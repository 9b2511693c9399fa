import { visit, type Document } from 'yaml';

const MOST_NAMED = 10;
/** The indentation with its list dashes, up to a space that YAML does not take for one. */
const ODD_INDENT = /^[ -]*([^\S \n]|[\u200b\u2060])/;
const ODD_AFTER_KEY = /^[ -]*\w+:([^\S \t])/;
const NAMES = new Map([
  ['\t', 'a tab'],
  ['\u00a0', 'a no-break space (U+00A0)'],
  ['\u202f', 'a narrow no-break space (U+202F)'],
  ['\u200b', 'a zero-width space (U+200B)'],
  ['\u3000', 'an ideographic space (U+3000)'],
]);

/** The lines that are indented with something other than spaces, as pasting from a page leaves. */
export function oddIndents(text: string, document: Document): [offset: number, message: string][] {
  const blocks = textBlocksOf(document);
  const found: [number, string][] = [];
  let offset = 0;
  for (const line of text.split('\n')) {
    const problem = found.length < MOST_NAMED && problemOf(line);
    const isText = (): boolean => blocks.some(([start, end]) => start < offset && offset < end);
    if (problem && !isText()) found.push([offset, problem]);
    offset += line.length + 1;
  }
  return found;
}

function problemOf(line: string): string | undefined {
  // A tab is allowed after a dash, and on a line that is blank or a comment. No other space is.
  if (/^[ \t]*(?:#|$)|^ *- *\t/.test(line)) return undefined;
  const indent = ODD_INDENT.exec(line)?.[1];
  if (indent) return `the indentation has ${nameOf(indent)}. Indent with ordinary spaces.`;
  const gap = ODD_AFTER_KEY.exec(line)?.[1];
  return gap && `the colon is followed by ${nameOf(gap)}. Type an ordinary space.`;
}

/** In the lines under `|` or `>`, any space may be part of the text. */
function textBlocksOf(document: Document): [start: number, end: number][] {
  const blocks: [number, number][] = [];
  if (document.errors.length > 0) return blocks;
  visit(document, {
    Scalar(_key, { type, range }) {
      if (range && type?.startsWith('BLOCK')) blocks.push([range[0], range[1]]);
    },
  });
  return blocks;
}

function nameOf(space: string): string {
  const code = space.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return NAMES.get(space) ?? `an unusual space (U+${code})`;
}
