import { readFileSync } from 'node:fs';
import { HooklineError, messageOf } from '../runtime/errors.js';
import { decodeText } from '../text/encoding.js';

/** The text of a file, or of stdin for `-`. An error calls it `what`. */
export function readText(path: string, what: string): string {
  try {
    return decodeText(readFileSync(path === '-' ? 0 : path));
  } catch (error) {
    throw new HooklineError('not-found', `Cannot read ${what}: ${messageOf(error)}`);
  }
}
