import { isUtf8 } from 'node:buffer';

// Node 20 decodes "windows-1252" as Latin-1, which differs in these 32 places.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const HIGH_BYTES = /[\x80-\xff]+/g;
const GUESSED_FROM_BYTES = new Set(['utf-8', 'windows-1252']);

/**
 * Decodes a request body or a file the way its author meant it. The bytes outrank a declared
 * charset, because PowerShell declares one and sends another.
 */
export function decodeText(bytes: Buffer, charset?: string): string {
  const utf16 = detectUtf16(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  if (isUtf8(bytes)) return bytes.toString('utf8').replace(/^\uFEFF+/, '');

  const declared = knownEncoding(charset);
  if (declared && !GUESSED_FROM_BYTES.has(declared)) return new TextDecoder(declared).decode(bytes);
  // Sound UTF-8 among the bytes is kept: scripts splice text of both kinds together.
  return bytes
    .toString('latin1')
    .replace(HIGH_BYTES, decodeHighBytes)
    .replace(/^\uFEFF/, '');
}

function decodeHighBytes(latin1: string): string {
  const bytes = Buffer.from(latin1, 'latin1');
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
}

export function detectUtf16([first, second]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return undefined;
}

export function knownEncoding(label: string | undefined): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}
