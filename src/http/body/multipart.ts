import { Busboy } from '@fastify/busboy';
import { HooklineError } from '../../runtime/errors.js';
import { MAX_FORM_PARTS } from '../../runtime/limits.js';

const DASH = 0x2d;
const OPENING = /^--([ -~]{1,200})\r\n(?:[\w-]+:.*\r\n){0,4}content-disposition: *form-data/i;
const BOUNDARY = /^multipart\/form-data\b.*?\bboundary=(?:"([^"]{1,200})"|([^\s;]{1,200}))/i;
/** The most that a part's headers may take, or what comes before the first. */
const HEAD_BYTES = 4096;

export interface Part {
  name: string;
  filename: string | undefined;
  type: string;
  content: Buffer;
}

/**
 * Undefined for a body that is no multipart form, whatever its label. The body is asked first: a
 * sender that sets the content type by hand loses the boundary in it.
 */
export function boundaryOf(body: Buffer, contentType = ''): string | undefined {
  const opened = body[0] === DASH && OPENING.exec(body.toString('latin1', 0, HEAD_BYTES))?.[1];
  if (opened) return opened;
  const [, quoted, declared = quoted] = BOUNDARY.exec(contentType) ?? [];
  return declared && body.subarray(0, HEAD_BYTES).includes(`--${declared}\r\n`)
    ? declared
    : undefined;
}

/** Every part as bytes, since a field's encoding may have to be guessed. */
export function partsOf(body: Buffer, boundary: string): Promise<Part[]> {
  const count = countParts(body, boundary);
  return new Promise((resolve, reject) => {
    const parts: Part[] = [];
    const refuse = (): void =>
      reject(malformed('each part needs a Content-Disposition of form-data, then an empty line'));
    const parser = new Busboy({
      headers: { 'content-type': `multipart/form-data; boundary="${boundary}"` },
      isPartAFile: () => true,
    });
    parser.on('file', (name: string | undefined, stream, filename: string | undefined, _, type) => {
      const chunks: Buffer[] = [];
      const part: Part = { name: name ?? '', filename, type, content: Buffer.alloc(0) };
      parts.push(part);
      stream.on('error', refuse).on('data', (chunk: Buffer) => chunks.push(chunk));
      stream.on(
        'end',
        () => (part.content = (chunks.length === 1 && chunks[0]) || Buffer.concat(chunks)),
      );
    });
    parser.on('error', refuse);
    // The parser passes over a part that it cannot name.
    parser.on('finish', () => (parts.length === count ? resolve(parts) : refuse()));
    parser.end(body);
    // It has all of the body, so by the next turn it has finished, or waits for what will not come.
    setImmediate(refuse);
  });
}

/** Beforehand, since the parser makes a stream even of the parts that are over its limit. */
function countParts(body: Buffer, boundary: string): number {
  const delimiter = `\r\n--${boundary}`;
  let at = body.indexOf(`--${boundary}`) - 2;
  for (let count = 1; count <= MAX_FORM_PARTS; count++) {
    if (!body.subarray(at + 2, at + HEAD_BYTES).includes('\r\n\r\n'))
      throw malformed('a part’s headers do not end in an empty line within 4 KB');
    at = body.indexOf(delimiter, at + delimiter.length);
    if (at === -1) throw malformed('it ends before its closing boundary');
    const end = at + delimiter.length;
    if (body[end] === DASH && body[end + 1] === DASH) return count;
  }
  throw new HooklineError('too-large', `The form has more than ${MAX_FORM_PARTS} parts.`);
}

function malformed(cause: string): HooklineError {
  return new HooklineError('bad-request', `The multipart form is broken: ${cause}.`);
}
