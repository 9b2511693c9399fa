import type { StateBlock, StateInline } from 'markdown-it';
import { escapeStrayMarkup, TagFinder } from './html-tags.js';

/** Elements whose content is never Markdown. */
const VERBATIM = new Set(['pre', 'code', 'style', 'at']);
const VERBATIM_BLOCK = /<(pre|style|head)[\s>]/iy;
const WINDOWS_PATH = /[^\s<>"`|]+/y;
const SHARE = /\\\\[\w.$-]{1,255}\\/y;
const BEFORE_A_PATH = /(?:^|[^\w\\])(?:[A-Za-z]:|%\w+%|\.\.?|HK[A-Z]{2,3}:?)$/;
const LABELLED_LINK = /<((?:https?:\/\/|mailto:)[^\s|<>]+)\|([^<>]+)>/y;
const DECLARATION = /<!doctype[^<>]*>|<!--[^<>]*-->/iy;

export interface MarkdownEnv {
  [key: string]: unknown;
  [key: symbol]: unknown;
  tags: TagFinder;
}

export function matchAt(pattern: RegExp, text: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(text);
}

export function emitHtml(state: StateInline, silent: boolean, html: string, length: number): true {
  if (!silent) state.push('html_inline', '', 0).content = html;
  state.pos += length;
  return true;
}

/** Passes the next characters on as they were typed, so that no other rule reads them. */
export function emitTyped(state: StateInline, silent: boolean, typed: string): true {
  const text = typed.slice(0, state.posMax - state.pos);
  if (!silent) state.pending += text;
  state.pos += text.length;
  return true;
}

/** Passes real HTML tags on, and leaves every other `<` as text. */
export function htmlTag(state: StateInline, silent: boolean): boolean {
  if (state.src[state.pos] !== '<') return false;
  const declaration = matchAt(DECLARATION, state.src, state.pos);
  if (declaration) return emitHtml(state, silent, '', declaration[0].length);

  const tag = (state.env as MarkdownEnv).tags.tagAt(state.src, state.pos);
  if (!tag) return false;
  if (!tag.closing && VERBATIM.has(tag.name)) {
    const closing = matchAt(new RegExp(`</${tag.name}`, 'gi'), state.src, state.pos);
    const end = Math.min(closing?.index ?? Infinity, state.posMax);
    const content = state.src.slice(state.pos + tag.source.length, end);
    const length = tag.source.length + content.length;
    return emitHtml(state, silent, tag.source + escapeStrayMarkup(content), length);
  }
  // Keeps linkify from making a second link of a link's own text.
  if (tag.name === 'a' && !silent) state.linkLevel += tag.closing ? -1 : 1;
  return emitHtml(state, silent, tag.source, tag.source.length);
}

/** Keeps a `<pre>` in one piece although it holds blank lines or what looks like a list. */
export function verbatimBlock(
  state: StateBlock,
  first: number,
  end: number,
  silent: boolean,
): boolean {
  const start = (state.bMarks[first] ?? 0) + (state.tShift[first] ?? 0);
  const name = matchAt(VERBATIM_BLOCK, state.src, start)?.[1]?.toLowerCase();
  if (!name || !(state.env as MarkdownEnv).tags.isClosed(name)) return false;
  if (silent) return true;

  const closes = (line: number): boolean =>
    state
      .getLines(line, line + 1, 0, false)
      .toLowerCase()
      .includes(`</${name}`);
  let last = first;
  while (last < end - 1 && !closes(last)) last++;
  const inline = state.push('inline', '', 0);
  inline.content = state.getLines(first, last + 1, state.blkIndent, false);
  inline.children = [];
  state.line = last + 1;
  return true;
}

/** In `C:\temp\*` and `\\server\share` a backslash is not an escape. */
export function windowsPath(state: StateInline, silent: boolean): boolean {
  if (state.src[state.pos] !== '\\') return false;
  const before = state.src.slice(Math.max(0, state.pos - 40), state.pos);
  const isShare = /(^|[\s("'])$/.test(before) && matchAt(SHARE, state.src, state.pos) !== null;
  const isEscape = before.endsWith('.') && /[\W_]/.test(state.src.charAt(state.pos + 1));
  if (!isShare && (isEscape || !BEFORE_A_PATH.test(before))) return false;

  const path = matchAt(WINDOWS_PATH, state.src, state.pos)?.[0] ?? '';

  // Emphasis may close right after a path: **C:\temp**
  const text = path.replace(/(?<=[^\\*])\*{2,3}[.,:;)]?$/, '');
  return emitTyped(state, silent, text);
}

/** Slack's `<https://…|label>`, which senders put in connector text too. */
export function labelledLink(state: StateInline, silent: boolean): boolean {
  const [source, href = '', label = ''] = matchAt(LABELLED_LINK, state.src, state.pos) ?? [];
  if (!source) return false;
  const { escapeHtml, unescapeAll } = state.md.utils;
  const html = `<a href="${escapeHtml(href.replaceAll('&amp;', '&'))}">${escapeHtml(unescapeAll(label))}</a>`;
  return emitHtml(state, silent, html, source.length);
}
