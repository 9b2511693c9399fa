import markdownIt, { type StateInline } from 'markdown-it';
import { shown } from '../../cards/budget.js';
import type { Block, Warn } from '../../cards/markup/blocks.js';
import { matchAt } from '../../cards/markup/markdown-rules.js';
import { forCards } from '../../cards/markup/markdown.js';
import { parseHtml } from '../../cards/markup/parse.js';
import { SECOND } from '../../runtime/clock.js';
import { showInstant } from '../alerts/time.js';

/** What only Discord could look up or draw, as plain text. */
const REFERENCES: [pattern: RegExp, text: (first: string, second?: string) => string][] = [
  [/<@[!&]?(\d{1,30})>/y, (id) => `@${id}`],
  [/<#(\d{1,30})>/y, (id) => `#${id}`],
  [/<a?(:\w{1,64}:)\d{1,30}>/y, (name) => name],
  [/<(\/[\w -]{1,100}):\d{1,30}>/y, (command) => command],
  [/<t:(-?\d{1,12})(?::([a-zA-Z]))?>/y, timeOf],
];

/** A card does not tick, so a relative time is shown in full. */
function timeOf(seconds: string, style = ''): string {
  const time = showInstant(Number(seconds) * SECOND) ?? seconds;
  if (/d/i.test(style)) return time.slice(0, 10);
  return /t/i.test(style) ? time.slice(11) : time;
}

function reference(state: StateInline, silent: boolean): boolean {
  if (state.src[state.pos] !== '<') return false;
  for (const [pattern, text] of REFERENCES) {
    const [source, first = '', second] = matchAt(pattern, state.src, state.pos) ?? [];
    if (!source) continue;
    if (!silent) state.pending += text(first, second);
    state.pos += source.length;
    return true;
  }
  return false;
}

const parser = forCards(markdownIt({ linkify: true }).disable(['code', 'reference', 'lheading']));
parser.inline.ruler.before('autolink', 'reference', reference);
parser.renderer.rules.strong_open = parser.renderer.rules.strong_close = (tokens, index) => {
  const { markup, nesting } = tokens[index] ?? {};
  return `<${nesting === 1 ? '' : '/'}${markup === '__' ? 'u' : 'b'}>`;
};

/** Teams has no spoilers and no small print, and a quote there would take in the next line. */
function prose(text: string): string {
  const [before = '', ...quoted] = text.split(/^>>> /m);
  return (before + (quoted.length > 0 ? quoted.join('').replace(/^/gm, '> ') : ''))
    .replace(/(`[^`\n]{1,500}`)|\|\|(?=\S)([^|]{1,2000})\|\|/g, '$1$2')
    .replace(/^-# /gm, '')
    .replace(/^(> .*\n)(?=[^>\n])/gm, '$1\n');
}

function fence(code: string): string {
  return `\n\`\`\`\n${code.replace(/^[\w+#-]{0,20}\n(?=[^])/, '').replace(/\n$/, '')}\n\`\`\`\n`;
}

/** Discord's Markdown, which has no HTML, and in which `__this__` is underlined. */
export function parseDiscord(source: string | undefined, warn?: Warn): Block[] {
  if (!source) return [];
  // Its code fences open and close anywhere in a line.
  const text = shown(source.replace(/\r\n?/g, '\n').split('```'))
    .map((piece, index) => (index % 2 ? fence(piece) : prose(piece)))
    .join('');
  return parseHtml(parser.render(text), source, warn);
}
