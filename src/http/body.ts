import type { IncomingMessage } from 'node:http';
import { SECOND } from '../clock.js';
import { decodeText } from '../encoding.js';
import { HooklineError } from '../errors.js';
import { tryParseJson } from '../json.js';
import { MAX_BODY_BYTES, tooLarge } from '../limits.js';
import type { Request } from './exchange.js';

export const BODY_TIMEOUT = 10 * SECOND;

export function readBody(incoming: IncomingMessage, timeoutMs = BODY_TIMEOUT): Promise<Buffer> {
  if (Number(incoming.headers['content-length']) > MAX_BODY_BYTES)
    return Promise.reject(tooLarge());
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const refuse = (error: HooklineError): void => {
      clearTimeout(timer);
      incoming.off('data', collect);
      reject(error);
    };
    const collect = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > MAX_BODY_BYTES) refuse(tooLarge());
      else chunks.push(chunk);
    };
    const timer = setTimeout(() => {
      refuse(
        new HooklineError('timeout', `The body did not arrive within ${timeoutMs / SECOND} s.`),
      );
    }, timeoutMs);
    incoming.on('data', collect);
    incoming.on('error', () => refuse(new HooklineError('bad-request', 'The body broke off.')));
    incoming.on('end', () => {
      clearTimeout(timer);
      resolve(Buffer.concat(chunks));
    });
  });
}

/** An empty body counts as `{}`. */
export async function jsonBody(request: Request): Promise<unknown> {
  const value = tryParseJson(decodeText(await request.body()).trim() || '{}');
  if (value === undefined) throw new HooklineError('bad-request', 'The body is not JSON.');
  return value;
}
