import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Settings } from '../../config/settings.js';
import { HooklineError, messageOf } from '../../runtime/errors.js';
import type { Log } from '../../runtime/log.js';
import { isSqliteLocked, type Database, type WrapDialect } from './database.js';
import { openDatabase } from './open-database.js';

/** No other code may open this file: closing any descriptor of a file drops the process's locks. */
export const LOCK_FILE = 'hookline.lock';
/** How long to wait for the lock, which may be held by a process that is starting or exiting. */
const WAIT_MS = 1000;

/** Opens the database. On SQLite, it also locks the data folder until the database is closed. */
export async function openLockedDatabase(
  storage: Pick<Settings, 'databaseUrl' | 'dataDir'>,
  log: Log,
  wrap?: WrapDialect,
): Promise<Database> {
  if (storage.databaseUrl) return openDatabase(storage, log, wrap);
  const unlock = await lockFolder(storage.dataDir);
  try {
    const database = (await import('./sqlite.js')).openSqlite(storage.dataDir, {
      isOwner: true,
      wrap,
    });
    const close = database.close.bind(database);
    return Object.assign(database, { close: () => close().finally(unlock) });
  } catch (error) {
    unlock();
    throw error;
  }
}

/**
 * Returns a function that unlocks. Node has no file locks, so this uses SQLite's, which the system
 * frees even after a crash. The lock is on a separate, empty file, so that backups and the doctor
 * can still read the data.
 */
async function lockFolder(dataDir: string): Promise<() => void> {
  const { DatabaseSync } = await import('@photostructure/sqlite');
  let file: InstanceType<typeof DatabaseSync> | undefined;
  const unlock = (): void => {
    file?.close();
    file = undefined;
  };
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    file = new DatabaseSync(join(dataDir, LOCK_FILE));
    // With no journal on disk nothing is written, so a full disk does not stop a start.
    file.exec(`pragma busy_timeout = ${WAIT_MS}; pragma journal_mode = memory; begin exclusive`);
    return unlock;
  } catch (error) {
    unlock();
    throw lockFailure(dataDir, error);
  }
}

function lockFailure(dataDir: string, cause: unknown): HooklineError {
  return new HooklineError(
    'bad-setting',
    isSqliteLocked(cause)
      ? `Another Hookline process is using the SQLite database in ${dataDir}. Stop it first, or give this one its own HOOKLINE_DATA_DIR. To run several replicas, use PostgreSQL.`
      : `Cannot open ${join(dataDir, LOCK_FILE)}: ${messageOf(cause)}. Point HOOKLINE_DATA_DIR at a writable folder on a local disk.`,
  );
}
