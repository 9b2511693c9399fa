import { existsSync } from 'node:fs';
import { access, constants } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { KEY_FILE, loadVault } from '../config/secret-key.js';
import type { Storage } from '../config/settings.js';
import { showInstant } from '../formats/alerts/time.js';
import { createLog } from '../runtime/log.js';
import { MIGRATIONS, schemaVersion } from '../store/database/migrate.js';
import { openDatabase } from '../store/database/open-database.js';
import { SQLITE_FILE } from '../store/database/sqlite.js';
import type { Sql } from '../store/database/tables.js';
import { checkKey } from '../store/keys/key-check.js';
import { storedRefusal } from '../store/sign-in.js';
import { failed, ok, type Finding } from './finding.js';

export async function checkDatabase(storage: Storage): Promise<Finding> {
  const { databaseUrl, dataDir, secretKey } = storage;
  if (!hasDatabase(storage)) return checkNewFolder(resolve(dataDir));
  if (!secretKey && !existsSync(join(dataDir, KEY_FILE))) {
    return failed(
      `The database’s key is missing. Restore ${join(dataDir, KEY_FILE)}, or set HOOKLINE_SECRET_KEY.`,
    );
  }
  const version = await readDatabase(storage, async (sql) => {
    const stored = await schemaVersion(sql);
    if (stored > 0) await checkKey(sql, loadVault(storage));
    return stored;
  });
  const state =
    version === MIGRATIONS.length
      ? 'its schema and key are right'
      : 'Hookline will bring its schema up to date at start';
  return ok(`${databaseUrl ? 'PostgreSQL' : 'SQLite'} answers, and ${state}.`);
}

/** Entra may give a token that Teams refuses, and the server may have other settings than these. */
export async function checkRefusal(storage: Storage): Promise<Finding | undefined> {
  const refusal = await readDatabase(storage, storedRefusal);
  return (
    refusal &&
    failed(
      `The server was refused at ${showInstant(refusal.at)}. ${refusal.reason} Restart it with the right settings; this clears once a message is posted.`,
    )
  );
}

/**
 * Runs `read` on the server's database, or returns undefined if there is none yet. Nothing is
 * created or migrated, because an older Hookline may be using the database.
 */
export async function readDatabase<Result>(
  storage: Storage,
  read: (sql: Sql) => Promise<Result>,
): Promise<Result | undefined> {
  if (!hasDatabase(storage)) return undefined;
  const database = await openDatabase(storage, createLog('silent'));
  return read(database.sql).finally(() => database.close());
}

function hasDatabase({ databaseUrl, dataDir }: Storage): boolean {
  return Boolean(databaseUrl) || existsSync(join(dataDir, SQLITE_FILE));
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
