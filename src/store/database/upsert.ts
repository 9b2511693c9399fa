import type { Insertable, Kysely } from 'kysely';
import { inChunks } from './batched.js';
import type { Sql, Tables } from './tables.js';

/** Inserts rows, or updates those whose `key` exists. The first row decides which columns change. */
export async function upsert<Name extends keyof Tables>(
  sql: Sql,
  table: Name,
  key: keyof Tables[Name] & string,
  rows: Insertable<Tables[Name]>[],
): Promise<void> {
  // Kysely cannot type a query on a generic table. The function's signature checks the types instead.
  const untyped = sql as unknown as Kysely<Record<string, Record<string, unknown>>>;
  const given = Object.entries(rows[0] ?? {}).filter(
    ([name, value]) => name !== key && value !== undefined,
  );
  // PostgreSQL refuses a statement that writes one row twice, so only the last of each key is sent.
  const latest = new Map((rows as Record<string, unknown>[]).map((row) => [row[key], row]));
  for (const chunk of inChunks([...latest.values()])) {
    await untyped
      .insertInto<string>(table)
      .values(chunk)
      .onConflict((conflict) =>
        conflict
          .column(key)
          .doUpdateSet((row) =>
            Object.fromEntries(given.map(([name]) => [name, row.ref(`excluded.${name}`)])),
          ),
      )
      .execute();
  }
}
