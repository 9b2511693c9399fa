import { isUtf8 } from 'node:buffer';
import { charsetOf } from './charset.js';
import { decodeText } from './encoding.js';

/** A form's fields. URLSearchParams alone would take every escape for UTF-8. */
export function parseForm(
  text: string,
  label: string | undefined,
  notes: string[],
): URLSearchParams {
  const bytes = unescaped(text);
  if (isUtf8(bytes)) return new URLSearchParams(text);
  const charset = charsetOf(bytes, label, notes);
  const decode = (part: string): string =>
    part.replace(/[\0-\x7f]+/g, (ascii) => decodeText(unescaped(ascii), charset));
  return new URLSearchParams(
    text
      .split('&')
      .filter(Boolean)
      .map((field): [string, string] => {
        const [name = '', ...value] = field.split('=');
        return [decode(name), decode(value.join('='))];
      }),
  );
}

function unescaped(text: string): Buffer {
  const latin1 = Buffer.from(text.replaceAll('+', ' '))
    .toString('latin1')
    .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(latin1, 'latin1');
}
