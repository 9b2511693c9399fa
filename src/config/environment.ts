import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'dotenv';
import { decodeText } from '../text/encoding.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/**
 * Adds `.env` to the process's environment, which wins where both name a setting. It has to be
 * the process's: the Azure identity library and users' own handlers read from there.
 */
export function loadEnvironment(path = '.env'): Environment {
  if (existsSync(path)) {
    for (const [name, value] of Object.entries(parse(decodeText(readFileSync(path))))) {
      process.env[name] ??= value;
    }
  }
  return process.env;
}
