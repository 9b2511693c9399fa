import { HooklineError } from '../runtime/errors.js';
import { MAX_NESTING } from '../runtime/limits.js';

/** Whatever reads JSON recurses, so every parsed value is checked first, those from strings too. */
export function isTooDeep(value: unknown, depth = 1): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (depth > MAX_NESTING) return true;
  const items: unknown[] = Array.isArray(value) ? value : Object.values(value);
  return items.some((item) => isTooDeep(item, depth + 1));
}

/** The value, unless it nests too deep. */
export function shallow(value: unknown): unknown {
  if (!isTooDeep(value)) return value;
  throw new HooklineError('bad-request', `The JSON is nested more than ${MAX_NESTING} deep.`);
}
