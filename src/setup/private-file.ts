import { existsSync, realpathSync, renameSync, writeFileSync } from 'node:fs';
import { HooklineError, messageOf } from '../runtime/errors.js';

/** Only its owner can read it. Renamed into place, so that a crash cannot lose the secrets it held. */
export function writePrivateFile(path: string, text: string): void {
  try {
    const target = existsSync(path) ? realpathSync(path) : path;
    const draft = `${target}.${process.pid}`;
    writeFileSync(draft, text, { mode: 0o600, flush: true });
    renameSync(draft, target);
  } catch (error) {
    throw new HooklineError('bad-request', `Cannot write ${path}: ${messageOf(error)}`);
  }
}
