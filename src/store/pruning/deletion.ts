import { sql, type RawBuilder } from 'kysely';
import type { Sql, Tables } from '../database/tables.js';

export const BATCH = 500;

/** Deletes one batch and returns the number of rows. The caller repeats it until it returns 0. */
export type Deletion = () => Promise<number>;

/** Deletes one batch. It skips locked rows, so it neither waits for other writes nor deadlocks. */
export async function deleteBatchOf(
  database: Sql,
  table: keyof Tables,
  key: string,
  condition: RawBuilder<unknown>,
): Promise<number> {
  const batch = database
    .selectFrom(table)
    .select(sql.ref(key).as(key))
    .where(sql<boolean>`${condition}`)
    .limit(BATCH)
    .forUpdate()
    .skipLocked();
  // The condition is repeated because `key` need not be unique.
  const deletion = sql`delete from ${sql.table(table)} where ${sql.ref(key)} in ${batch} and (${condition})`;
  return Number((await deletion.execute(database)).numAffectedRows);
}
