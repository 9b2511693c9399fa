import type { MarkdownIt, StateBlock } from 'markdown-it';
import { TagFinder } from '../html-tags.js';
import { findOutput, outputText } from './stretches.js';

/** Marks a `<pre>` that the sender did not ask for. */
export const OUTPUT = 'data-output';
/** Starts each line of output while it is folded into one. The parser has replaced the sender's. */
export const MARK = '\0';
const LINE_END = /(<br ?\/?>\n?|\n)/i;
const FENCE = /^[\s>]*(?:(?:[-*+]|\d+[.)]) +(?=`))?(`{3,}(?=[^`]*$)|~{3,}(?=[^~]*$))/;
const VERBATIM_TAG = /<(\/?)(?:pre|code|style|table)[\s>]/gi;
const TABLE_RULE = /^[\s|:-]+$/;

/** Makes a parser keep stack traces and aligned tables as typed, and read no markup in them. */
export function keepOutput(parser: MarkdownIt): void {
  parser.core.ruler.before('block', 'fold_output', (state) => {
    if (!state.inlineMode) state.src = foldOutput(state.src);
  });
  parser.block.ruler.before('table', 'output', readOutput);
  const { renderer, utils } = parser;
  // Entities stay entities: a sender who escaped `<module>` meant the brackets.
  renderer.rules.output = (tokens, index) =>
    `<pre ${OUTPUT}>${utils.escapeHtml(tokens[index]?.content ?? '').replace(/&amp;(?=#?\w{1,32};)/g, '&')}</pre>`;
  const render = renderer.render.bind(renderer);
  renderer.render = (...input) => render(...input).replaceAll(MARK, '\n');
}

function foldOutput(text: string): string {
  // Senders double each line break because connectors ignored a single one.
  const isDoubled = text.includes('\n\n') && !/[^\n]\n[^\n]/.test(text);
  const pieces = text.split(isDoubled ? /(<br ?\/?>\n{0,2}|\n\n?)/i : LINE_END);
  if (pieces.length === 1) return text;
  const lines = pieces.filter((_, index) => index % 2 === 0);
  for (const { first, end } of findOutput(withoutMarkup(lines, new TagFinder(text)))) {
    const output = withoutEscapes(outputText(lines.slice(first, end)));
    pieces.fill('', Math.max(0, first * 2 - 1), end * 2);
    pieces[first * 2] = `\n\n${MARK}${output.replaceAll('\n', MARK)}\n\n`;
  }
  return pieces.join('');
}

/** Takes out the lines whose look the sender has chosen: code, Markdown tables and HTML. */
function withoutMarkup(lines: string[], tags: TagFinder): (string | undefined)[] {
  let fence: string | undefined;
  let isVerbatim = false;
  let isTable = false;
  return lines.map((line, index) => {
    if (fence) {
      if (line.trimEnd().endsWith(fence)) fence = undefined;
      return undefined;
    }
    fence = FENCE.exec(line.slice(0, 200))?.[1];
    let hasTag = false;
    for (let at = line.indexOf('<'); at >= 0 && !hasTag; at = line.indexOf('<', at + 1))
      hasTag = tags.tagAt(line, at) !== undefined;
    if (hasTag) for (const [, slash] of line.matchAll(VERBATIM_TAG)) isVerbatim = !slash;
    const below = lines[index + 1] ?? '';
    const isHeader =
      TABLE_RULE.test(below) &&
      below.includes('|') &&
      below.includes('-') &&
      !/^\s*(?:\||\+[-=])/.test(lines[index - 1] ?? '');
    isTable = line.includes('|') && (isTable || isHeader);
    return fence || hasTag || isVerbatim || isTable ? undefined : line;
  });
}

/** A sender who escaped every `_` and `*` did so for Markdown. In a path, `\_` is no escape. */
function withoutEscapes(output: string): string {
  const isEscaped = !/(?<!\\)[_*]|\\[a-z]/i.test(output);
  return isEscaped ? output.replace(/\\([_*])/g, '$1') : output;
}

function readOutput(state: StateBlock, line: number, _end: number, silent: boolean): boolean {
  const start = state.bMarks[line] ?? 0;
  if (state.src[start] !== MARK) return false;
  if (silent) return true;
  state.push('output', '', 0).content = state.src.slice(start + 1, state.eMarks[line]);
  state.line = line + 1;
  return true;
}
