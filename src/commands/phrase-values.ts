import { numberIn, type Parameter } from './pattern.js';
import { withoutEmoji } from './readings.js';

/** Of any script, with the invisible marks that come along when a value is pasted. */
const PUNCTUATION = /[\s…\p{Terminal_Punctuation}\p{Format}]/u;
/** Each closing mark, with the marks that open it. */
const PAIRS = Object.entries({
  ')': '(',
  ']': '[',
  '"': '"',
  "'": "'",
  '”': '“',
  '“': '„',
  '’': '‘',
  '»': '«',
  '`': '`',
  '）': '（',
  '」': '「',
});
// Bounded, because a value may be looked for at every word of a message.
const QUOTED = /["“”„«]([^"“”»]{0,500})["“”»]|['‘](.{0,500}?)['’](?![\p{L}\p{N}])/uy;
const WORD = /([(["'“„‘«`（「\p{Format}]{0,3})([^\s—]{1,1000})/uy;

interface Read {
  value: string | number;
  end: number;
}

/** The argument that starts at `start` of a sentence, without the marks around it. */
export function readValue(
  message: string,
  start: number,
  kind: Parameter['kind'],
): Read | undefined {
  const read = kind === 'rest' ? restAt(message, start) : wordAt(message, start);
  if (!read?.text) return undefined;
  const value = kind === 'number' ? numberIn(read.text.replace(/^#/, '')) : read.text;
  return value === undefined ? undefined : { value, end: read.end };
}

/** Takes off the end's punctuation, and the quotes and brackets that the text did not open. */
export function withoutClosing(text: string): string {
  const openedAt = new Map(PAIRS.map(([closer, opener]) => [closer, text.indexOf(opener)]));
  let end = text.length;
  for (; end > 0; end--) {
    const last = text.charAt(end - 1);
    const opened = openedAt.get(last);
    const isStray = opened !== undefined && (opened < 0 || opened >= end - 1);
    if (!isStray && !PUNCTUATION.test(last)) break;
  }
  return text.slice(0, end);
}

interface Span {
  text: string;
  end: number;
}

function quotedAt(message: string, start: number): Span | undefined {
  QUOTED.lastIndex = start;
  const match = QUOTED.exec(message);
  // Some put the sentence's full stop inside the quotes.
  return match
    ? { text: withoutClosing(match[1] ?? match[2] ?? '').trim(), end: QUOTED.lastIndex }
    : undefined;
}

function wordAt(message: string, start: number): Span | undefined {
  const quoted = quotedAt(message, start);
  if (quoted) return quoted;
  WORD.lastIndex = start;
  const [whole = '', opening = '', word = ''] = WORD.exec(message) ?? [];
  // A part of a value is worse than none.
  if (/[^\s—]/.test(message.charAt(start + whole.length))) return undefined;
  const bare = withoutClosing(word);
  return { text: withoutClosing(withoutEmoji(bare)), end: start + opening.length + bare.length };
}

function restAt(message: string, start: number): Span {
  const text = withoutClosing(message.slice(start));
  const quoted = quotedAt(message, start);
  return quoted && quoted.end >= start + text.length ? quoted : { text, end: message.length };
}
