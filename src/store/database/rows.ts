// Short forms of the commonest queries, which find rows of one table by the values of their columns.

import type {
  Insertable,
  Kysely,
  Selectable,
  SelectQueryBuilder,
  UpdateObject,
  WhereInterface,
} from 'kysely';
import { inChunks } from './batched.js';
import type { Sql, Tables } from './tables.js';

type Row<Name extends keyof Tables> = Selectable<Tables[Name]>;
type AnyTables = Record<string, Record<string, unknown>>;

/** Each column must have the value, or one of the values in the list. */
type Match<Name extends keyof Tables> = {
  [Column in keyof Row<Name>]?:
    NonNullable<Row<Name>[Column]> | readonly (Row<Name>[Column] | null)[];
};

/** Starts a query. The caller goes on with Kysely's `select`. */
export function rowsOf<Name extends keyof Tables>(
  sql: Sql,
  table: Name,
  match: Match<Name>,
): SelectQueryBuilder<Tables, Name, object> {
  return matching(untyped(sql).selectFrom<string>(table), match);
}

/** `set` runs the update, and returns whether any row has matched. */
export function updateRows<Name extends keyof Tables>(
  sql: Sql,
  table: Name,
  match: Match<Name>,
): { set: (changes: UpdateObject<Tables, Name>) => Promise<boolean> } {
  const update = matching(untyped(sql).updateTable<string>(table), match);
  return {
    set: async (changes) =>
      (await update.set(changes as object).executeTakeFirstOrThrow()).numUpdatedRows > 0,
  };
}

/** Returns whether any row has matched. */
export async function deleteRows<Name extends keyof Tables>(
  sql: Sql,
  table: Name,
  match: Match<Name>,
): Promise<boolean> {
  const deletion = matching(untyped(sql).deleteFrom<string>(table), match);
  return (await deletion.executeTakeFirstOrThrow()).numDeletedRows > 0;
}

/** Inserts the rows that break no unique index, and returns whether there were any. */
export async function insertNew<Name extends keyof Tables>(
  sql: Sql,
  table: Name,
  ...rows: Insertable<Tables[Name]>[]
): Promise<boolean> {
  const insertion = untyped(sql).insertInto<string>(table).values(rows);
  const skipping = insertion.onConflict((conflict) => conflict.doNothing());
  return Boolean((await skipping.executeTakeFirstOrThrow()).numInsertedOrUpdatedRows);
}

/** Inserts rows, or updates those whose `key` exists. The first row decides which columns change. */
export async function upsert<Name extends keyof Tables>(
  sql: Sql,
  table: Name,
  key: keyof Tables[Name] & string,
  rows: Insertable<Tables[Name]>[],
): Promise<void> {
  const given = Object.entries(rows[0] ?? {}).filter(
    ([name, value]) => name !== key && value !== undefined,
  );
  // PostgreSQL refuses a statement that writes one row twice, so only the last of each key is sent.
  const latest = new Map((rows as Record<string, unknown>[]).map((row) => [row[key], row]));
  for (const chunk of inChunks([...latest.values()])) {
    await untyped(sql)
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

/** Kysely cannot type a query on a generic table. The signatures above check the types instead. */
function untyped(sql: Sql): Kysely<AnyTables> {
  return sql as unknown as Kysely<AnyTables>;
}

function matching<Query extends WhereInterface<AnyTables, string>>(
  all: Query,
  match: object,
): Query {
  return Object.entries(match).reduce(
    (query, [column, value]) =>
      query.where(column, Array.isArray(value) ? 'in' : '=', value) as Query,
    all,
  );
}
