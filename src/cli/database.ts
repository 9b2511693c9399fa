import { copyFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { loadEnvironment } from '../config/environment.js';
import { KEY_FILE, loadVault } from '../config/secret-key.js';
import { SettingReader } from '../config/setting-reader.js';
import { readStorage, type Storage } from '../config/settings.js';
import { HooklineError } from '../runtime/errors.js';
import { createLog } from '../runtime/log.js';

/** The storage settings alone: moving data should not need the bot to be set up. */
export async function sqliteStorage(): Promise<Storage> {
  const reader = new SettingReader(loadEnvironment());
  const storage = readStorage(reader);
  reader.finish();
  const path = join(storage.dataDir, (await import('../store/database/sqlite.js')).SQLITE_FILE);
  if (!existsSync(path))
    throw new HooklineError(
      'not-found',
      `There is no ${path}. Set HOOKLINE_DATA_DIR to its folder.`,
    );
  return storage;
}

export const backupCommand = new Command('backup')
  .description('copy the SQLite database and its key into a new folder; safe while Hookline runs')
  .argument('<folder>', 'restore by making this HOOKLINE_DATA_DIR')
  .action(async (folder: string) => {
    const storage = await sqliteStorage();
    const { dataDir, databaseUrl, secretKey } = storage;
    if (databaseUrl)
      throw new HooklineError(
        'bad-setting',
        'DATABASE_URL is set: back PostgreSQL up with pg_dump.',
      );
    const { backUpSqlite } = await import('../store/database/sqlite.js');
    backUpSqlite(dataDir, folder);
    if (!secretKey) copyFileSync(join(dataDir, KEY_FILE), join(folder, KEY_FILE));
    console.log(
      `Backed up to ${folder}. ${secretKey ? 'It opens only with HOOKLINE_SECRET_KEY.' : 'It holds the key too: keep it safe.'}`,
    );
    if (loadVault(storage).hasOldKeys)
      console.log('Unless `hookline rekey` has finished, it needs the old keys as well.');
  });

export const copyCommand = new Command('copy-to-postgres')
  .description('copy the SQLite database into the empty one at DATABASE_URL; stop Hookline first')
  .action(async () => {
    const storage = await sqliteStorage();
    if (!storage.databaseUrl)
      throw new HooklineError(
        'bad-setting',
        'DATABASE_URL is missing. Set it to the database to copy into.',
      );
    const [{ openLockedDatabase }, { copyDatabase }] = await Promise.all([
      import('../store/database/process-lock.js'),
      import('../store/database/copy.js'),
    ]);
    const log = createLog('warn');
    const from = await openLockedDatabase({ dataDir: storage.dataDir }, log);
    const to = await openLockedDatabase(storage, log);
    const { hooks = 0, messages = 0 } = await copyDatabase(from, to).finally(() =>
      Promise.all([from.close(), to.close()]),
    );
    console.log(`Copied ${hooks} hooks and ${messages} messages.`);
    if (!storage.secretKey)
      console.log(`Now set HOOKLINE_SECRET_KEY to the text in ${join(storage.dataDir, KEY_FILE)}.`);
  });
