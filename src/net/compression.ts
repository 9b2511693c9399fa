import { promisify } from 'node:util';
import { brotliDecompress, brotliDecompressSync, unzip, unzipSync } from 'node:zlib';
import { codeOf, HooklineError } from '../runtime/errors.js';
import { MAX_BODY_BYTES, tooLarge } from '../runtime/limits.js';

type Compression = 'gzip' | 'deflate' | 'br';

/** Each chunk costs a turn of the event loop. */
const OPTIONS = { maxOutputLength: MAX_BODY_BYTES, chunkSize: 64 * 1024 };
const unzipAsync = promisify(unzip);
const brotliAsync = promisify(brotliDecompress);
let lastBrotli: Promise<unknown> = Promise.resolve();

/** Gzip is known by its first bytes, since senders forget to declare it. */
export function compressionOf(body: Buffer, encoding = ''): Compression | undefined {
  const declared = encoding.toLowerCase();
  if (declared === 'br') return 'br';
  if (body[0] === 0x1f && body[1] === 0x8b) return 'gzip';
  return declared === 'deflate' ? 'deflate' : undefined;
}

/** For callers that cannot wait. It holds the thread, so a server uses `decompressAsync`. */
export function decompress(body: Buffer, encoding?: string, maxBytes = MAX_BODY_BYTES): Buffer {
  const compression = compressionOf(body, encoding);
  if (!compression) return body;
  try {
    return (compression === 'br' ? brotliDecompressSync : unzipSync)(body, {
      ...OPTIONS,
      maxOutputLength: maxBytes,
    });
  } catch (error) {
    throw refusal(error, compression);
  }
}

export async function decompressAsync(body: Buffer, compression: Compression): Promise<Buffer> {
  try {
    return await (compression === 'br' ? brotliInTurn(body) : unzipAsync(body, OPTIONS));
  } catch (error) {
    throw refusal(error, compression);
  }
}

/** A few bytes of Brotli can ask for a window of 16 MB, so only one is open at a time. */
function brotliInTurn(body: Buffer): Promise<Buffer> {
  const result = lastBrotli.then(() => brotliAsync(body, OPTIONS));
  lastBrotli = result.then(
    () => undefined,
    () => undefined,
  );
  return result;
}

function refusal(error: unknown, compression: Compression): HooklineError {
  return codeOf(error) === 'ERR_BUFFER_TOO_LARGE'
    ? tooLarge()
    : new HooklineError('bad-request', `The body is not valid ${compression} data.`);
}
