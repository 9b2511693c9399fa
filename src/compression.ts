import { brotliDecompressSync, unzipSync } from 'node:zlib';
import { codeOf, HooklineError } from './errors.js';
import { MAX_BODY_BYTES, tooLarge } from './limits.js';

/** Gzip is known by its first bytes, since senders forget to declare it. */
export function decompress(body: Buffer, encoding = ''): Buffer {
  const isGzip = body[0] === 0x1f && body[1] === 0x8b;
  const isBrotli = /^br$/i.test(encoding);
  if (!isGzip && !isBrotli && !/^deflate$/i.test(encoding)) return body;
  try {
    return (isBrotli ? brotliDecompressSync : unzipSync)(body, { maxOutputLength: MAX_BODY_BYTES });
  } catch (error) {
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge();
    throw new HooklineError(
      'bad-request',
      `The body is not valid ${isGzip ? 'gzip' : encoding} data.`,
    );
  }
}
