import { sql } from 'kysely';
import type { Settings } from '../../config/settings.js';
import { HooklineError, messageOf } from '../../runtime/errors.js';
import type { Log } from '../../runtime/log.js';
import type { Database, WrapDialect } from './database.js';

/** Opens PostgreSQL if there is a URL for it, or else SQLite. Only that engine's driver is loaded. */
export async function openDatabase(
  { databaseUrl, dataDir }: Pick<Settings, 'databaseUrl' | 'dataDir'>,
  log: Log,
  wrap?: WrapDialect,
): Promise<Database> {
  if (!databaseUrl) return (await import('./sqlite.js')).openSqlite(dataDir, { wrap });

  const database = (await import('./postgres.js')).openPostgres(databaseUrl, log, wrap);
  try {
    await sql`select 1`.execute(database.sql);
    return database;
  } catch (error) {
    await database.close();
    const fix = 'Check DATABASE_URL, and that the server lets this machine in.';
    throw new HooklineError(
      'bad-setting',
      `Cannot connect to PostgreSQL: ${messageOf(error)}. ${fix}`,
    );
  }
}
