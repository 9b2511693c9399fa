import type { MarkdownIt, StateInline } from 'markdown-it';
import { emitTyped, matchAt } from './markdown-rules.js';

const DUNDER = /__([a-z][a-z\d_]{0,40}?)__(?![a-z\d])/y;
const USUAL_DUNDER =
  /^(?:init|main|name|call|file|class|dict|doc|str|repr|len|iter|next|enter|exit|eq|hash|all|slots|version|future|builtins|import|module|proto|pycache|tests|mocks|[gs]et(?:attr|item)|post_init)$/;
const STARRED_ARGUMENT = /^(?:args|kwargs|kw|argv)(?![\w*]| \w)/;
const CHARACTER_CLASS = /\\[dswDSW](?:[+*?{\]]|\\\.)|\[\^|\[a-z|\[0-9/;
const WORD = /[^\s<`]{1,200}/y;

/** Makes a parser leave the marks alone that belong to code: `__init__.py`, `*args`, `a*b`. */
export function keepCodeWords({ inline }: MarkdownIt): void {
  inline.ruler.before('emphasis', 'dunder', dunder);
  inline.ruler.before('escape', 'pattern', pattern);
  inline.State = class extends inline.State {
    override scanDelims(
      ...input: Parameters<StateInline['scanDelims']>
    ): ReturnType<StateInline['scanDelims']> {
      const run = super.scanDelims(...input);
      if (run.can_open && isOperator(this.src, input[0], run.length)) run.can_open = false;
      return run;
    }
  };
}

/** Whether these stars multiply, unpack or match file names, and so begin no emphasis. */
function isOperator(text: string, start: number, length: number): boolean {
  if (text[start] !== '*' || length > 2) return false;
  const before = text.charAt(start - 1);
  const after = text.slice(start + length, start + length + 10);
  if (STARRED_ARGUMENT.test(after)) return true;
  const followsOperand = /[a-z\d)\]]/i.test(before);
  if (length === 2)
    return after.startsWith('/*') || (followsOperand && /^(?:\d|[a-z]\b)/i.test(after));
  return (followsOperand && /^[\w(.]/.test(after)) || /^(?:\.[a-z*]|[),]|\/[\d*])/.test(after);
}

/** `__bold__` is Markdown, unless it is a usual name or stands in a path or a call. */
function dunder(state: StateInline, silent: boolean): boolean {
  const [source, name = ''] = matchAt(DUNDER, state.src, state.pos) ?? [];
  if (!source) return false;
  const end = state.pos + source.length;
  const isCode =
    USUAL_DUNDER.test(name) ||
    /[./\\]/.test(state.src.charAt(state.pos - 1)) ||
    /^(?:[(/\\]|\.[a-z_])/.test(state.src.slice(end, end + 2));
  return isCode && emitTyped(state, silent, source);
}

/** In a regular expression, `\.` is no Markdown escape. */
function pattern(state: StateInline, silent: boolean): boolean {
  if (state.src[state.pos] !== '\\') return false;
  const word = matchAt(WORD, state.src, state.pos)?.[0] ?? '';
  const near = state.src.slice(Math.max(0, state.pos - 40), state.pos);
  const isPattern = CHARACTER_CLASS.test(near.slice(near.lastIndexOf(' ') + 1) + word);
  return isPattern && emitTyped(state, silent, word.replace(/\*\*[.,:;]?$/, ''));
}
