import { escapeInnerQuotes } from './inner-quotes.js';
import { tryParseJson } from './json.js';
import { parseLenientJson } from './lenient-json.js';

const INNER_QUOTES = 'The JSON was repaired: quotes inside a text were not escaped.';
const SHELL_ESCAPES = 'The JSON was repaired: its quotes were still escaped for a shell.';
/** In `"No "//server/share" here"`, the rest of the line would pass for a comment and be lost. */
const QUOTED_COMMENT = /"\/[/*]/;

/** Lenient JSON, with broken quoting repaired and noted. An error is that of the text as sent. */
export function parseRepairedJson(text: string, notes: string[]): unknown {
  const escaped = QUOTED_COMMENT.test(text) ? escapeInnerQuotes(text) : undefined;
  const whole = escaped === text ? undefined : tryParse(escaped);
  if (whole !== undefined) {
    notes.push(INNER_QUOTES);
    return whole;
  }
  try {
    return parseLenientJson(text);
  } catch (error) {
    const unescaped = withoutShellEscapes(text);
    const plain = unescaped === undefined ? undefined : tryParse(unescaped);
    const value = plain ?? tryParse(escapeInnerQuotes(unescaped ?? text));
    if (value === undefined) throw error;
    if (unescaped !== undefined) notes.push(SHELL_ESCAPES);
    if (plain === undefined) notes.push(INNER_QUOTES);
    return value;
  }
}

function tryParse(text: string | undefined): unknown {
  try {
    return text === undefined ? undefined : parseLenientJson(text);
  } catch {
    return undefined;
  }
}

/** The first quote shows how they were escaped, and every other must agree. */
function withoutShellEscapes(text: string): string | undefined {
  const first = text.indexOf('"');
  if (first < 1) return undefined;
  const escape = text[first + 1] === '"' ? '"' : text.charAt(first - 1);
  if (!'\\`^"'.includes(escape) || text.replaceAll(`${escape}"`, '').includes('"'))
    return undefined;
  if (escape !== '\\') return text.replaceAll(`${escape}"`, '"');
  // With its line breaks escaped too, it is a JSON string that has lost its outer quotes.
  const inner = /\\[nrt]/.test(text.slice(0, first)) && tryParseJson(`"${text.trim()}"`);
  if (typeof inner === 'string') return inner;
  // Backslashes count only before a quote, so `\n` and `C:\\new` keep their meaning in the JSON.
  return text.replace(/(\\+)("?)/g, (all, slashes: string, quote: string) =>
    quote ? `${slashes.slice(0, Math.floor(slashes.length / 2))}"` : all,
  );
}
