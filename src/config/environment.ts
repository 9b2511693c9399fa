import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'dotenv';
import { HooklineError, messageOf } from '../runtime/errors.js';
import { decodeText } from '../text/encoding.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/**
 * Adds `.env` to the process's environment, which wins where both name a setting. It has to be
 * the process's: the Azure identity library and users' own handlers read from there.
 */
export function loadEnvironment(): Environment {
  for (const [name, value] of Object.entries(parse(readSettingsFile('.env')))) {
    process.env[name] ??= value;
  }
  return process.env;
}

/**
 * The same settings as `loadEnvironment`, for a command that runs in other projects' folders. It
 * leaves the process's environment alone, and passes over a `.env` that it cannot read.
 */
export function peekEnvironment(): Environment {
  try {
    return { ...parse(readSettingsFile('.env')), ...process.env };
  } catch {
    return process.env;
  }
}

/** Empty if there is none. It may be another user's, or the folder that Docker mounts for a missing file. */
export function readSettingsFile(path: string): string {
  try {
    return existsSync(path) ? decodeText(readFileSync(path)) : '';
  } catch (error) {
    throw new HooklineError('bad-setting', `Cannot read ${path}: ${messageOf(error)}`);
  }
}
