import { sql } from 'kysely';
import { HooklineError } from '../errors.js';
import type { Database } from './database.js';
import { migrate } from './migrate.js';
import type { Sql, Tables } from './tables.js';

const ROWS_AT_A_TIME = 100;

/** Each table's primary key, with every table after those that it refers to. */
const TABLES: { [Table in keyof Tables]: keyof Tables[Table] } = {
  properties: 'name',
  spaces: 'id',
  conversations: 'id',
  hooks: 'id',
  hook_tokens: 'hash',
  messages: 'seq',
  lanes: 'id',
  replicas: 'id',
  cards: 'id',
  digests: 'id',
  actions: 'id',
  clicks: 'id',
  signing_keys: 'period',
  budgets: 'id',
  seen_activities: 'key',
};

/** Copies everything from SQLite into an unused PostgreSQL database: all of it, or nothing. */
export async function copyDatabase(from: Database, to: Database): Promise<Record<string, number>> {
  await migrate(from);
  await migrate(to);
  const counts: Record<string, number> = {};
  await to.patiently(() =>
    from.sql.transaction().execute((source) =>
      to.sql.transaction().execute(async (target) => {
        await clearUnused(target);
        for (const [table, key] of Object.entries(TABLES))
          counts[table] = await copyTable(source, target, table, key);
        await sql`select setval(pg_get_serial_sequence('messages', 'seq'), max(seq)) from messages`.execute(
          target,
        );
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
  for (const table of Object.keys(TABLES).reverse())
    await sql`delete from ${sql.table(table)}`.execute(target);
}

async function copyTable(source: Sql, target: Sql, table: string, key: string): Promise<number> {
  let count = 0;
  for (let last: unknown; ;) {
    const after = last === undefined ? sql`` : sql`where ${sql.ref(key)} > ${last}`;
    const query = sql<
      Record<string, unknown>
    >`select * from ${sql.table(table)} ${after} order by ${sql.ref(key)} limit ${ROWS_AT_A_TIME}`;
    const { rows } = await query.execute(source);
    if (rows.length === 0) return count;
    await target
      .insertInto(table as keyof Tables)
      .values(rows)
      .execute();
    count += rows.length;
    last = rows.at(-1)?.[key];
  }
}
