import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Vault } from '../runtime/secrets.js';
import { decodeText } from '../text/encoding.js';
import type { Storage } from './settings.js';

export const KEY_FILE = 'secret.key';

/** The generated key is no old key unless it is listed, or a mistyped key would be taken for a new one. */
export function loadVault({ secretKey, oldSecretKeys = [], dataDir }: Storage): Vault {
  return new Vault(secretKey ?? generatedKey(dataDir), oldSecretKeys);
}

/** The key kept in the data directory, made on first use. */
export function generatedKey(dataDir: string): Buffer {
  const path = join(dataDir, KEY_FILE);
  if (!existsSync(path)) {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    // Renamed into place, so that a crash cannot leave half a key.
    const draft = `${path}.${process.pid}`;
    writeFileSync(draft, `${randomBytes(32).toString('base64')}\n`, { mode: 0o600, flush: true });
    renameSync(draft, path);
  }
  return Buffer.from(decodeText(readFileSync(path)).trim(), 'base64');
}
