import { HooklineError } from './errors.js';

/** Of a request's body, both as sent and after decompression. */
export const MAX_BODY_BYTES = 1024 * 1024;
/** What Node takes from a socket at once, whether or not the body is wanted yet. */
export const SOCKET_READ_BYTES = 64 * 1024;
/** Of JSON, and of markup. */
export const MAX_NESTING = 64;

export function tooLarge(): HooklineError {
  return new HooklineError('too-large', 'The body is larger than 1 MB.');
}
