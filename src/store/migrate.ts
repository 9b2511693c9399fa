import { sql } from 'kysely';
import { HooklineError } from '../errors.js';
import type { Database } from './database.js';
import { outbox } from './migrations/001-outbox.js';
import { cards } from './migrations/002-cards.js';
import { actions } from './migrations/003-actions.js';
import { digests } from './migrations/004-digests.js';
import type { Migration } from './migrations/migration.js';

import type { Sql } from './tables.js';

/** In order: a migration's number is its place in this list. */
export const MIGRATIONS: readonly Migration[] = [outbox, cards, actions, digests];

/**
 * Brings the schema up to date in one transaction. Kysely's own migrator uses none on SQLite,
 * where a crash would then leave half a migration behind.
 */
export async function migrate(database: Database, migrations = MIGRATIONS): Promise<void> {
  const run = async (transaction: Sql): Promise<void> => {
    await database.lock(transaction, 'migrations');
    await sql`create table if not exists migrations (version integer primary key)`.execute(
      transaction,
    );
    const { rows: applied } = await sql`select version from migrations`.execute(transaction);
    if (applied.length > migrations.length) {
      throw new HooklineError(
        'bad-setting',
        `The database has schema ${applied.length}, and this Hookline knows only ${migrations.length}. Upgrade Hookline, or restore a backup.`,
      );
    }
    for (const [index, migration] of migrations.entries()) {
      if (index < applied.length) continue;
      await migration(transaction, database.engine);
      await sql`insert into migrations (version) values (${index + 1})`.execute(transaction);
    }
  };
  await database.patiently(() => database.sql.transaction().execute(run));
}
