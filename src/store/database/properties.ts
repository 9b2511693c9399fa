// The `properties` table holds single values that do not deserve a table of their own.
import { deleteRows, rowsOf, upsert } from './rows.js';
import type { Sql, Tables } from './tables.js';

export async function getProperty(sql: Sql, name: string): Promise<string | undefined> {
  const row = rowsOf(sql, 'properties', { name }).select('value');
  return (await row.executeTakeFirst())?.value;
}

export async function getJsonProperty<Value>(sql: Sql, name: string): Promise<Value | undefined> {
  const value = await getProperty(sql, name);
  return value === undefined ? undefined : (JSON.parse(value) as Value);
}

export function listProperties(sql: Sql, prefix: string): Promise<Tables['properties'][]> {
  return sql.selectFrom('properties').selectAll().where('name', 'like', `${prefix}%`).execute();
}

export function setProperty(sql: Sql, name: string, value: string): Promise<void> {
  return upsert(sql, 'properties', 'name', [{ name, value }]);
}

export async function deleteProperty(sql: Sql, name: string): Promise<void> {
  await deleteRows(sql, 'properties', { name });
}
