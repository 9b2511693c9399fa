import { randomBytes } from 'node:crypto';
import type { Vault } from '../../runtime/secrets.js';
import { insertNew, rowsOf } from '../database/rows.js';
import type { Sql } from '../database/tables.js';

/** Returns 32 secret bytes, made on first use. All replicas share them, and they survive a rekey. */
export async function loadSeed(sql: Sql, vault: Vault, name: string): Promise<Buffer> {
  await insertNew(sql, 'seeds', { name, content: vault.seal(randomBytes(32)) });
  const { content } = await rowsOf(sql, 'seeds', { name })
    .select('content')
    .executeTakeFirstOrThrow();
  return vault.openBytes(content);
}
