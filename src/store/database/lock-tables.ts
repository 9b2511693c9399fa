import { sql } from 'kysely';
import { codeOf } from '../../runtime/errors.js';
import type { Sql } from './tables.js';

/**
 * The lock timeout of each attempt. Other queries queue behind a lock request, so the first attempts
 * are short. The last outlasts PostgreSQL's `deadlock_timeout` of 1 s, when autovacuum yields.
 */
const WAITS_MS = [100, 100, 200, 200, 400, 800, 1600];
const LOCK_NOT_AVAILABLE = '55P03';
const DEADLOCK_DETECTED = '40P01';

/** Another connection, such as pg_dump's, has held a table lock for longer than an upgrade waits. */
export class TablesInUse extends Error {
  override readonly name = 'TablesInUse';
}

/** Filters `names` to the tables that exist in this PostgreSQL database. */
export async function existingTables(transaction: Sql, names: string[]): Promise<string[]> {
  const { rows } = await sql<{ name: string }>`
    select name from unnest(${names}::text[]) as name
    where to_regclass(name) is not null`.execute(transaction);
  return rows.map(({ name }) => name);
}

/**
 * Locks all of the tables until the transaction ends, or none. A migration that took its locks one
 * statement at a time would deadlock with the transactions of running replicas.
 */
export async function lockTables(transaction: Sql, tables: string[]): Promise<void> {
  const names = sql.join(tables.map((table) => sql.table(table)));
  await sql`savepoint before_locks`.execute(transaction);
  for (const ms of WAITS_MS) {
    try {
      await sql`set local lock_timeout = ${sql.lit(ms)}`.execute(transaction);
      await sql`lock table ${names} in access exclusive mode`.execute(transaction);
      await sql`set local lock_timeout = default`.execute(transaction);
      return;
    } catch (error) {
      const code = codeOf(error);
      if (code !== LOCK_NOT_AVAILABLE && code !== DEADLOCK_DETECTED) throw error;
      await sql`rollback to savepoint before_locks`.execute(transaction);
    }
  }
  throw new TablesInUse('The tables could not be locked');
}
