import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../text/encoding.js';
import type { Settings } from './settings.js';

export const KEY_FILE = 'secret.key';

/** The configured key, or the one kept in the data directory, generated on first use. */
export function loadSecretKey({
  secretKey,
  dataDir,
}: Pick<Settings, 'secretKey' | 'dataDir'>): Buffer {
  if (secretKey) return secretKey;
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
