import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { loadEnvironment } from '../config/environment.js';
import { KEY_FILE, loadVault } from '../config/secret-key.js';
import { SettingReader } from '../config/setting-reader.js';
import { readStorage, type Storage } from '../config/settings.js';
import { SECOND, systemClock } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import { createLog } from '../runtime/log.js';
import { StoreUnavailable } from '../store/database/database.js';
import type { RekeyProgress } from '../store/keys/rekey.js';
import { sqliteStorage } from './database.js';

const UNREADABLE_SHOWN = 20;
const RUN_AGAIN = 'Keep the old keys, and run `hookline rekey` again.';

export const rekeyCommand = new Command('rekey')
  .description('encrypt all that is stored with the current key; safe while Hookline runs')
  .action(async () => {
    const storage = await keyedStorage();
    const [{ openDatabase }, { rekey }] = await Promise.all([
      import('../store/database/open-database.js'),
      import('../store/keys/rekey.js'),
    ]);
    const vault = loadVault(storage);
    const database = await openDatabase(storage, createLog('warn'));
    const options = { database, vault, clock: systemClock, onProgress: progressPrinter() };
    const { resealed, unreadable, isComplete } = await rekey(options)
      .catch((error: unknown) => {
        if (!(error instanceof StoreUnavailable)) throw error;
        throw new HooklineError('unavailable', `Stopped: ${error.message}. ${RUN_AGAIN}`);
      })
      .finally(() => database.close());

    console.log(`Rows encrypted anew: ${resealed}.`);
    if (unreadable.length > 0) reportUnreadable(unreadable);
    if (!isComplete)
      throw new HooklineError('conflict', `Another key was used meanwhile. ${RUN_AGAIN}`);
    console.log(vault.hasOldKeys ? farewellTo(storage) : 'No other key is needed.');
  });

/** Unlike a start, this must make neither a database nor a key. */
async function keyedStorage(): Promise<Storage> {
  const reader = new SettingReader(loadEnvironment());
  const storage = readStorage(reader);
  if (!storage.secretKey && (storage.databaseUrl ?? !existsSync(join(storage.dataDir, KEY_FILE))))
    reader.complain('HOOKLINE_SECRET_KEY', 'is missing. Give this command the server’s settings.');
  reader.finish();
  return storage.databaseUrl ? storage : sqliteStorage();
}

function progressPrinter(): (progress: RekeyProgress) => void {
  let printedAt = performance.now();
  return ({ pass, table, seen, total, isDone }) => {
    const isDue = (isDone && pass === 1) || performance.now() - printedAt > 2 * SECOND;
    if (!isDue || seen === 0) return;
    printedAt = performance.now();
    console.log(`${pass === 1 ? 'Encrypting' : 'Checking'} ${table}: ${seen} of ${total}`);
  };
}

function reportUnreadable(unreadable: string[]): void {
  console.error(`Values that no key opens, old or new, left as they are: ${unreadable.length}.`);
  for (const place of unreadable.slice(0, UNREADABLE_SHOWN)) console.error(`  ${place}`);
  if (unreadable.length > UNREADABLE_SHOWN) console.error('  …');
  process.exitCode = 1;
}

function farewellTo({ secretKey, oldSecretKeys, dataDir }: Storage): string {
  const file = join(dataDir, KEY_FILE);
  const places = [
    ...(oldSecretKeys?.length ? ['HOOKLINE_OLD_SECRET_KEYS'] : []),
    ...(secretKey && existsSync(file) ? [file] : []),
  ];
  return `The old keys are no longer needed, except for earlier backups. You can remove ${places.join(' and ')}.`;
}
