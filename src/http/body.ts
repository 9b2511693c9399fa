import { decodeText } from '../encoding.js';
import { HooklineError } from '../errors.js';
import { tryParseJson } from '../json.js';
import type { Request } from './exchange.js';

/** An empty body counts as `{}`. */
export async function jsonBody(request: Request): Promise<unknown> {
  const value = tryParseJson(decodeText(await request.body()).trim() || '{}');
  if (value === undefined) throw new HooklineError('bad-request', 'The body is not JSON.');
  return value;
}
