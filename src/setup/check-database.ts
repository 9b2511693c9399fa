import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { access, constants } from 'node:fs/promises';
import { KEY_FILE, loadVault } from '../config/secret-key.js';
import type { Storage } from '../config/settings.js';
import { createLog } from '../runtime/log.js';
import { MIGRATIONS, schemaVersion } from '../store/database/migrate.js';
import { openDatabase } from '../store/database/open-database.js';
import { SQLITE_FILE } from '../store/database/sqlite.js';
import { checkKey } from '../store/keys/key-check.js';
import { failed, ok, type Finding } from './finding.js';

/** Only looks: a newer Hookline's doctor must not migrate a running service's database. */
export async function checkDatabase(storage: Storage): Promise<Finding> {
  const { databaseUrl, dataDir, secretKey } = storage;
  if (!databaseUrl && !existsSync(join(dataDir, SQLITE_FILE)))
    return checkNewFolder(resolve(dataDir));
  if (!secretKey && !existsSync(join(dataDir, KEY_FILE))) {
    return failed(
      `The database’s key is missing. Restore ${join(dataDir, KEY_FILE)}, or set HOOKLINE_SECRET_KEY.`,
    );
  }
  const database = await openDatabase(storage, createLog('silent'));
  try {
    const version = await schemaVersion(database.sql);
    if (version > 0) await checkKey(database.sql, loadVault(storage));
    const state =
      version === MIGRATIONS.length
        ? 'its schema and key are right'
        : 'Hookline will bring its schema up to date at start';
    return ok(`${databaseUrl ? 'PostgreSQL' : 'SQLite'} answers, and ${state}.`);
  } finally {
    await database.close();
  }
}

async function checkNewFolder(dataDir: string): Promise<Finding> {
  let existing = dataDir;
  while (!existsSync(existing)) existing = dirname(existing);
  return access(`${existing}/.`, constants.W_OK).then(
    () => ok(`Hookline will make its SQLite database in ${dataDir}.`),
    () =>
      failed(
        `${dataDir} cannot be written. Point HOOKLINE_DATA_DIR at a writable folder on a local disk.`,
      ),
  );
}
