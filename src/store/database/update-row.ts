import type { Kysely, UpdateObject } from 'kysely';
import type { Sql, Tables } from './tables.js';

type TableWithId = {
  [Name in keyof Tables]: 'id' extends keyof Tables[Name] ? Name : never;
}[keyof Tables];

/** A comparison of one column, such as `['owner', '=', owner]`. */
type Condition<Name extends keyof Tables> = [
  keyof Tables[Name] & string,
  '=' | '!=' | 'is' | 'is not' | 'in',
  unknown,
];

/** Changes the row with this id, if it meets the condition. Returns whether it has changed a row. */
export async function updateRow<Name extends TableWithId>(
  sql: Sql,
  table: Name,
  id: string,
  changes: UpdateObject<Tables, Name>,
  condition?: Condition<Name>,
): Promise<boolean> {
  // Kysely cannot type a query on a generic table. The function's signature checks the types instead.
  const untyped = sql as unknown as Kysely<Record<string, Record<string, unknown>>>;
  let update = untyped
    .updateTable<string>(table)
    .set(changes as object)
    .where('id', '=', id);
  if (condition) update = update.where(...(condition as [string, '=', unknown]));
  return (await update.executeTakeFirstOrThrow()).numUpdatedRows > 0;
}
