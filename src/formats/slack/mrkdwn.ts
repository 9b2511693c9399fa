import markdownIt, { type StateInline } from 'markdown-it';
import { shown } from '../../cards/budget.js';
import type { Block, Warn } from '../../cards/markup/blocks.js';
import { emitHtml, labelledLink, matchAt } from '../../cards/markup/markdown-rules.js';
import { forCards } from '../../cards/markup/markdown.js';
import { literal, parseHtml } from '../../cards/markup/parse.js';

const REFERENCE = /<([@#!])([^<>|]+)(?:\|([^<>]*))?>/y;
const STRUCK = /~(?=\S)([^~\n]{1,500})(?<=\S)~(?![\w~])/y;
/** A few words with no mark among them, which need no parser. */
const PLAIN = /^[a-z0-9]+( [a-z0-9]+){0,20}$/i;

/** `<@U1>`, `<#C1|ops>`, `<!here>` and `<!date^…|text>`: nobody that Teams could resolve. */
function reference(state: StateInline, silent: boolean): boolean {
  const [source, sign, id = '', label] = matchAt(REFERENCE, state.src, state.pos) ?? [];
  if (!source) return false;
  const prefix = id.startsWith('date^') || label?.startsWith('@') ? '' : sign === '#' ? '#' : '@';
  if (!silent) state.pending += prefix + (label ?? id);
  state.pos += source.length;
  return true;
}

function struck(state: StateInline, silent: boolean): boolean {
  const [source, text = ''] = matchAt(STRUCK, state.src, state.pos) ?? [];
  if (!source || /[\w~]/.test(state.src.charAt(state.pos - 1))) return false;
  // Looking ahead needs only the length.
  const html = silent ? '' : `<s>${PLAIN.test(text) ? text : state.md.renderInline(text)}</s>`;
  return emitHtml(state, silent, html, source.length);
}

// The rest of Markdown stays on, for Mattermost and the other tools that speak Slack's format.
const parser = forCards(markdownIt({ linkify: true }).disable(['code', 'reference', 'escape']));
parser.inline.ruler.before('autolink', 'labelled_link', labelledLink);
parser.inline.ruler.before('autolink', 'reference', reference);
parser.inline.ruler.before('strikethrough', 'struck', struck);
parser.renderer.rules.em_open = parser.renderer.rules.em_close = (tokens, index) => {
  const { markup, nesting } = tokens[index] ?? {};
  return `<${nesting === 1 ? '' : '/'}${markup === '*' ? 'b' : 'i'}>`;
};

/** Slack's own markup, in which `*this*` is bold. */
export function parseMrkdwn(source: string, warn?: Warn): Block[] {
  if (source === '') return [];
  if (PLAIN.test(source)) return literal(source);
  // Slack's code fences open and close anywhere in a line.
  const pieces = shown(source.replace(/\r\n?/g, '\n').split('```'));
  const fence = (code: string): string =>
    code.replace(/&(lt|gt|amp);/g, (entity) => parser.utils.unescapeAll(entity));
  const text = pieces
    .map((piece, index) =>
      index % 2 ? `\n\`\`\`\n${fence(piece)}\n\`\`\`\n` : piece.replace(/^&gt;/gm, '>'),
    )
    .join('');
  return parseHtml(parser.render(text), source, warn);
}
