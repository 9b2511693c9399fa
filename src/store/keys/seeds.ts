import { randomBytes } from 'node:crypto';
import type { Vault } from '../../runtime/secrets.js';
import { rowsOf } from '../database/rows.js';
import type { Sql } from '../database/tables.js';

/** Returns 32 secret bytes, made on first use. All replicas share them, and they survive a rekey. */
export async function loadSeed(sql: Sql, vault: Vault, name: string): Promise<Buffer> {
  await sql
    .insertInto('seeds')
    .values({ name, content: vault.seal(randomBytes(32)) })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  const { content } = await rowsOf(sql, 'seeds', { name })
    .select('content')
    .executeTakeFirstOrThrow();
  return vault.openBytes(content);
}
