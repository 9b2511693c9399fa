import { sql } from 'kysely';
import { systemClock, type Clock } from '../../runtime/clock.js';
import { HooklineError, messageOf } from '../../runtime/errors.js';
import { createLog, type Log } from '../../runtime/log.js';
import { outbox } from '../migrations/001-outbox.js';
import { cards } from '../migrations/002-cards.js';
import { actions } from '../migrations/003-actions.js';
import { digests } from '../migrations/004-digests.js';
import { management } from '../migrations/005-management.js';
import { isolation } from '../migrations/006-isolation.js';
import { notes } from '../migrations/007-notes.js';
import { routing } from '../migrations/008-routing.js';
import { eventVersions } from '../migrations/009-event-versions.js';
import { proofs } from '../migrations/010-proofs.js';
import { files } from '../migrations/011-files.js';
import { feeds } from '../migrations/012-feeds.js';
import { answers } from '../migrations/013-answers.js';
import { audit } from '../migrations/014-audit.js';
import { greetings } from '../migrations/015-greetings.js';
import { keys } from '../migrations/016-keys.js';
import { declared } from '../migrations/017-declared.js';
import { refusals } from '../migrations/018-refusals.js';
import { bounds } from '../migrations/019-bounds.js';
import { sightings } from '../migrations/020-sightings.js';
import { jobs } from '../migrations/021-jobs.js';
import { matchedRoutes } from '../migrations/022-matched-routes.js';
import type { Migration } from '../migrations/migration.js';
import type { Database } from './database.js';
import type { Sql } from './tables.js';
import { runUpgrade } from './upgrade.js';

/** The order matters: a migration's schema version is its position in this list, from 1. */
export const MIGRATIONS: readonly Migration[] = [
  outbox,
  cards,
  actions,
  digests,
  management,
  isolation,
  notes,
  routing,
  eventVersions,
  proofs,
  files,
  feeds,
  answers,
  audit,
  greetings,
  keys,
  declared,
  refusals,
  bounds,
  sightings,
  jobs,
  matchedRoutes,
];

/** Returns the database's schema version: the number of migrations applied, or 0 for a new one. */
export async function storedVersion(database: Sql): Promise<number> {
  const { rows } = await sql`select version from migrations`
    .execute(database)
    .catch((error: unknown) => {
      if (/no such table|does not exist/.test(messageOf(error))) return { rows: [] };
      throw error;
    });
  return rows.length;
}

/** Like `storedVersion`, but throws if a later release of Hookline has migrated the database. */
export async function schemaVersion(database: Sql, known = MIGRATIONS): Promise<number> {
  const version = await storedVersion(database);
  if (version <= known.length) return version;
  const fix = 'Upgrade Hookline, or restore a backup.';
  throw new HooklineError(
    'bad-setting',
    `The database has schema ${version}, and this Hookline knows only ${known.length}. ${fix}`,
  );
}

/**
 * Brings the schema up to date in one transaction. Kysely's own migrator uses none on SQLite,
 * where a crash would then leave half a migration behind.
 */
export async function migrate(
  database: Database,
  migrations = MIGRATIONS,
  { clock = systemClock, log = createLog('warn') }: { clock?: Clock; log?: Log } = {},
): Promise<void> {
  const readVersion = async (transaction: Sql): Promise<number> => {
    await sql`create table if not exists migrations (version integer primary key)`.execute(
      transaction,
    );
    return schemaVersion(transaction, migrations);
  };
  const migrateFrom = async (transaction: Sql, version: number): Promise<void> => {
    for (const [index, migration] of migrations.entries()) {
      if (index < version) continue;
      await migration(transaction, database.engine);
      await sql`insert into migrations (version) values (${index + 1})`.execute(transaction);
    }
  };
  const upgrade = { database, target: migrations.length, readVersion, migrateFrom, clock, log };
  await database.withoutTimeout(() => runUpgrade(upgrade));
}
