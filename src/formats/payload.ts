import { decompress } from '../net/compression.js';
import { HooklineError } from '../runtime/errors.js';
import { askedCharset, decodeBody } from '../text/charset.js';
import { parseForm } from '../text/form.js';
import { tryParseJson } from '../text/json.js';
import { parseLenientJson, parseStrictJson } from '../text/lenient-json.js';
import { shallow } from '../text/nesting.js';
import { parseRepairedJson } from '../text/repair-json.js';

/** `[ERROR] disk full` and `[2024-05-01] done` are plain text, not broken arrays. */
const STARTS_AS_JSON = /^(\{|\[\s*[{"']|\/[/*][^]*\{)/;
const FORM = /^[\w.%[\]-]+=\S*$/;
const FENCE = /^(`{3,}|~{3,})(?:[ \t]*(json[5c]?))?/i;

interface Labels {
  isForm: boolean;
  charset: string | undefined;
}

export interface Payload {
  value: unknown;
  /** The same as strict JSON, for the store. */
  json: string;
  /** For the message log: what was repaired or guessed. They quote nothing of the payload. */
  notes: string[];
}

/** Reads a sender's decompressed body by what it is, since its label is often missing or wrong. */
export function parsePayload(body: Buffer, contentType = '', asked?: string): Payload {
  const charset = asked ?? /charset="?([\w-]+)/i.exec(contentType)?.[1];
  const notes: string[] = [];
  const text = decodeBody(body, charset, notes);
  const strict = parseStrictJson(text);
  if (typeof strict === 'object') return { value: shallow(strict), json: text, notes };
  const isForm = /x-www-form-urlencoded/i.test(contentType);
  return payloadOf(readText(text, { isForm, charset }, notes), notes);
}

/** For callers in the same process, who may hold an object, text or bytes. */
export function toPayload(given: unknown, charset?: string): Payload {
  return typeof given === 'string' || given instanceof Uint8Array
    ? parsePayload(decompress(Buffer.from(given)), '', charset && askedCharset(charset))
    : payloadOf(given);
}

function payloadOf(value: unknown, notes: string[] = []): Payload {
  const json = JSON.stringify(shallow(value) ?? null);
  return { value: JSON.parse(json), json, notes };
}

function readText(whole: string, { isForm, charset }: Labels, notes: string[]): unknown {
  const text = whole.trim();
  if (STARTS_AS_JSON.test(text)) return parseRepairedJson(whole, notes);
  // cmd.exe leaves the single quotes of a curl example on.
  if (/^'\s*\{[^]*\}\s*'$/.test(text)) return parseRepairedJson(unwrapped(whole, 1, 1), notes);
  if (/^payload=\s*\{/.test(text))
    return parseRepairedJson(unwrapped(whole, 'payload='.length, 0), notes);

  const json = tryParseJson(text);
  if (typeof json === 'string') return readValue(json, notes);
  if (/^"\s*\{\s*\\?"[^]*\}\s*"$/.test(text)) {
    notes.push('The JSON was repaired: it was still inside a shell’s quotes.');
    return parseRepairedJson(unwrapped(whole, 1, 1), notes);
  }
  if (FORM.test(text) && (isForm || /(^|&)payload=/.test(text))) {
    const form = parseForm(text, charset, notes);
    const payload = form.get('payload');
    return payload === null ? Object.fromEntries(form) : readValue(payload, notes);
  }
  if (text.includes('\0'))
    throw new HooklineError('bad-request', 'The body is neither JSON nor text.');
  if (Array.isArray(json)) return parseLenientJson(text);
  return readFenced(whole, notes) ?? { text: withFirstIndent(whole) };
}

/** Trimmed, but for the padding before a table's headings, as `free` prints them. */
function withFirstIndent(whole: string): string {
  const text = whole.trim();
  const [indent = ''] = whole
    .slice(0, whole.length - whole.trimStart().length)
    .split('\n')
    .slice(-1);
  return /^[^\n]*\S {2,}\S[^\n]*\n/.test(text.slice(0, 500)) ? indent + text : text;
}

/** What a JSON string or a form field holds: the payload once more, or its text. */
function readValue(text: string, notes: string[]): unknown {
  if (STARTS_AS_JSON.test(text.trim())) return parseRepairedJson(text, notes);
  return readFenced(text, notes) ?? { text };
}

/** The JSON of a text that is one Markdown fence and nothing else. */
function readFenced(whole: string, notes: string[]): unknown {
  const [opening, fence, language] = FENCE.exec(whole.trim()) ?? [];
  if (!opening || !fence || !whole.trimEnd().endsWith(fence)) return undefined;
  const inner = unwrapped(whole, opening.length, fence.length);
  if (!STARTS_AS_JSON.test(inner.trim())) return undefined;
  try {
    const value = parseRepairedJson(inner, notes);
    notes.push('The JSON was taken out of a Markdown fence.');
    return value;
  } catch (error) {
    // Other code may begin with a brace, and several fences are a text.
    if (language && !inner.includes(`\n${fence}`)) throw error;
    return undefined;
  }
}

/** Blanks take the place of the wrapping, so that an error's line and column stay true. */
function unwrapped(whole: string, before: number, after: number): string {
  const start = whole.length - whole.trimStart().length;
  const end = whole.trimEnd().length - after;
  return whole.slice(0, start) + ' '.repeat(before) + whole.slice(start + before, end);
}
