import { decompress } from '../net/compression.js';
import { HooklineError } from '../runtime/errors.js';
import { decodeText } from '../text/encoding.js';
import { tryParseJson } from '../text/json.js';
import { parseLenientJson, parseStrictJson } from '../text/lenient-json.js';
import { shallow } from '../text/nesting.js';

/** `[ERROR] disk full` and `[2024-05-01] done` are plain text, not broken arrays. */
const STARTS_AS_JSON = /^(\{|\[\s*[{"']|\/[/*][^]*\{)/;
const FORM = /^[\w.%[\]-]+=\S*$/;

export interface Payload {
  value: unknown;
  /** The same as strict JSON, for the store. */
  json: string;
  /** For the message log: what was repaired or guessed. They quote nothing of the payload. */
  notes: string[];
}

/** Reads a sender's decompressed body by what it is, since its label is often missing or wrong. */
export function parsePayload(body: Buffer, contentType = ''): Payload {
  const charset = /charset="?([\w-]+)/i.exec(contentType)?.[1];
  const text = decodeText(body, charset);
  const strict = parseStrictJson(text);
  if (typeof strict === 'object') return { value: shallow(strict), json: text, notes: [] };
  return payloadOf(readText(text, /x-www-form-urlencoded/i.test(contentType)));
}

/** For callers in the same process, who may hold an object, text or bytes. */
export function toPayload(given: unknown): Payload {
  return typeof given === 'string' || given instanceof Uint8Array
    ? parsePayload(decompress(Buffer.from(given)))
    : payloadOf(given);
}

function payloadOf(value: unknown): Payload {
  const json = JSON.stringify(shallow(value) ?? null);
  return { value: JSON.parse(json), json, notes: [] };
}

function readText(whole: string, isForm: boolean): unknown {
  const text = whole.trim();
  if (STARTS_AS_JSON.test(text)) return parseLenientJson(whole);
  // cmd.exe leaves the single quotes of a curl example on.
  if (/^'\s*\{[^]*\}\s*'$/.test(text)) return parseLenientJson(text.slice(1, -1));
  if (/^payload=\s*\{/.test(text)) return parseLenientJson(text.slice('payload='.length));

  const json = tryParseJson(text);
  if (typeof json === 'string') return readValue(json);
  if (FORM.test(text) && (isForm || /(^|&)payload=/.test(text))) {
    const form = new URLSearchParams(text);
    const payload = form.get('payload');
    return payload === null ? Object.fromEntries(form) : readValue(payload);
  }
  if (text.includes('\0'))
    throw new HooklineError('bad-request', 'The body is neither JSON nor text.');
  return Array.isArray(json) ? parseLenientJson(text) : { text };
}

/** What a JSON string or a form field holds: the payload once more, or its text. */
function readValue(text: string): unknown {
  return STARTS_AS_JSON.test(text.trim()) ? parseLenientJson(text) : { text };
}
