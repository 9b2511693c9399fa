import { HooklineError } from '../../runtime/errors.js';
import { decodeText } from '../../text/encoding.js';
import { tryParseJson } from '../../text/json.js';
import type { Request } from '../exchange.js';

/** An empty body counts as `{}`. */
export async function jsonBody(request: Request): Promise<unknown> {
  const value = tryParseJson(decodeText(await request.body()).trim() || '{}');
  if (value === undefined) throw new HooklineError('bad-request', 'The body is not JSON.');
  return value;
}
