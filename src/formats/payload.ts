import { decodeText } from '../encoding.js';
import { HooklineError, messageOf } from '../errors.js';

export interface Payload {
  value: unknown;
  /** The same as strict JSON, for the store. */
  json: string;
}

export function parsePayload(body: Buffer): Payload {
  const json = decodeText(body);
  try {
    return { value: JSON.parse(json), json };
  } catch (error) {
    throw new HooklineError('bad-request', `The body is not JSON: ${messageOf(error)}`);
  }
}
