// The last step of an upgrade on PostgreSQL. Older code does not keep the new schema's totals and
// rules, so triggers refuse its writes. Every version answers a refused write with 503.
import { sql } from 'kysely';
import type { Sql } from './tables.js';

/** Each of Hookline's connections sets this to the number of migrations that its code has. */
export const SCHEMA_SETTING = 'hookline.schema';

/**
 * Refuses writes to `tables` from any Hookline whose schema is older than `schema`. Versions up to
 * schema 17 do not set `SCHEMA_SETTING`, so they are recognised by their `application_name`: either
 * "hookline" or the name in DATABASE_URL. Other clients, such as psql, may still write.
 */
export async function refuseOldWrites(
  transaction: Sql,
  tables: string[],
  schema: number,
): Promise<void> {
  const { rows } = await sql<{ name: string }>`
    select current_setting('application_name') as name`.execute(transaction);
  const names = ['hookline', ...rows.map(({ name }) => name).filter(Boolean)];

  await sql`drop function if exists hookline_refuse_old_writes() cascade`.execute(transaction);
  await sql`
    create function hookline_refuse_old_writes() returns trigger language plpgsql as $$
    declare
      known integer := nullif(current_setting(${sql.lit(SCHEMA_SETTING)}, true), '');
    begin
      if known >= ${sql.lit(schema)} then return null; end if;
      if known is null and current_setting('application_name') <> all (tg_argv) then return null; end if;
      raise read_only_sql_transaction using
        message = ${sql.lit(`A newer Hookline has upgraded the database to schema ${schema}. Stop this replica`)};
    end $$`.execute(transaction);
  for (const table of tables) {
    await sql`
      create trigger hookline_refuse_old_writes
      before insert or update or delete on ${sql.table(table)} for each statement
      execute function hookline_refuse_old_writes(${sql.join(names.map((name) => sql.lit(name)))})`.execute(
      transaction,
    );
  }
}
