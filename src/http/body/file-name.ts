export const MAX_NAME_LENGTH = 120;
/** Of a name that is cut, so that its extension stays. */
const KEPT_END = 20;

/** .NET writes a name that is not ASCII as mail does. */
const ENCODED_WORD = /^=\?utf-8\?B\?([\w+/=]*)\?=$/i;
/** With the marks of direction, which can make `exe.txt` of `txt.exe`. */
const UNSEEN = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu;

/** A sender's name for a file, as one short line with no folder. */
export function cleanFileName(given: string): string {
  const encoded = ENCODED_WORD.exec(given)?.[1];
  // Browsers, curl and Python escape a quote so.
  const decoded = encoded
    ? Buffer.from(encoded, 'base64').toString()
    : given.replaceAll('%22', '"');
  const name = (decoded.split(/[/\\]/).at(-1) ?? '').replace(UNSEEN, '').normalize().trim();
  const letters = Array.from(name);
  if (letters.length > MAX_NAME_LENGTH)
    letters.splice(MAX_NAME_LENGTH - KEPT_END - 1, letters.length - MAX_NAME_LENGTH + 1, '…');
  return /[^.]/.test(name) ? letters.join('') : 'file';
}
