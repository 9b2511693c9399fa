import { isUtf8 } from 'node:buffer';
import { HooklineError } from '../runtime/errors.js';
import { decodeText, detectUtf16, knownEncoding } from './encoding.js';
import { guessEncoding } from './guess-encoding.js';

/** What Windows and Python call them, which TextDecoder does not know. */
const CODE_PAGES = new Map([
  ['cp932', 'shift_jis'],
  ['cp936', 'gbk'],
  ['cp949', 'euc-kr'],
  ['cp950', 'big5'],
  ['latin-1', 'windows-1252'],
]);

/** The encoding that a caller asks for by name. */
export function askedCharset(label: string): string {
  const encoding = encodingOf(label);
  if (encoding) return encoding;
  throw new HooklineError(
    'bad-request',
    'That charset is unknown. Name one such as utf-8, windows-1251, gbk, shift_jis or euc-kr.',
  );
}

/** Decodes a sender's body, and notes when its encoding had to be guessed. */
export function decodeBody(bytes: Buffer, label: string | undefined, notes: string[]): string {
  // Its bytes are all ASCII, so they would pass for UTF-8.
  if (label === 'iso-2022-jp') return new TextDecoder(label).decode(bytes);
  return decodeText(bytes, charsetOf(bytes, label, notes));
}

/** What to tell `decodeText` of these bytes. */
export function charsetOf(
  bytes: Buffer,
  label: string | undefined,
  notes: string[],
): string | undefined {
  if (isUtf8(bytes) || detectUtf16(bytes)) return undefined;
  const declared = label && encodingOf(label);
  if (declared && declared !== 'utf-8') return declared;
  const guess = guessEncoding(bytes) ?? 'Windows-1252';
  notes.push(
    `The body is not UTF-8, so its encoding was guessed: ${guess}. Name it with ?charset= to be sure.`,
  );
  return guess;
}

function encodingOf(label: string): string | undefined {
  return knownEncoding(CODE_PAGES.get(label.toLowerCase()) ?? label);
}
