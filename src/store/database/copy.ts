import { sql } from 'kysely';
import { HooklineError } from '../../runtime/errors.js';
import type { Database } from './database.js';
import { migrate } from './migrate.js';
import { TABLES } from './table-names.js';
import type { Sql, Tables } from './tables.js';

const ROWS_AT_A_TIME = 100;

/** Copies SQLite's rows into an unused PostgreSQL database in one transaction, and counts them. */
export async function copyDatabase(from: Database, to: Database): Promise<Record<string, number>> {
  await migrate(from);
  await migrate(to);
  const counts: Record<string, number> = {};
  await to.withoutTimeout(() =>
    from.sql.transaction().execute((source) =>
      to.sql.transaction().execute(async (target) => {
        await clearUnused(target);
        for (const table of TABLES) counts[table] = await copyTable(source, target, table);
        for (const table of ['messages', 'audit']) {
          await sql`select setval(pg_get_serial_sequence(${table}, 'seq'), max(seq)) from ${sql.table(table)}`.execute(
            target,
          );
        }
      }),
    ),
  );
  return counts;
}

/** A database that Hookline has only started against holds nothing worth keeping. */
async function clearUnused(target: Sql): Promise<void> {
  if (await target.selectFrom('hooks').select('id').limit(1).executeTakeFirst()) {
    throw new HooklineError(
      'conflict',
      'The PostgreSQL database already has hooks. Name an empty one in DATABASE_URL.',
    );
  }
  for (const table of TABLES.toReversed())
    await sql`delete from ${sql.table(table)}`.execute(target);
}

async function copyTable(source: Sql, target: Sql, table: keyof Tables): Promise<number> {
  for (let count = 0, last = 0; ;) {
    const page = sql<{
      place: number;
    }>`select rowid as place, * from ${sql.table(table)} where rowid > ${last} order by rowid limit ${ROWS_AT_A_TIME}`;
    const { rows } = await page.execute(source);
    if (rows.length === 0) return count;
    await target
      .insertInto(table)
      .values(rows.map(({ place, ...row }) => row))
      .execute();
    count += rows.length;
    last = rows.at(-1)?.place ?? last;
  }
}
