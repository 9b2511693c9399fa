import { setTimeout as sleep } from 'node:timers/promises';
import { sql as raw } from 'kysely';
import type { Clock } from '../../runtime/clock.js';
import { HooklineError } from '../../runtime/errors.js';
import type { Vault } from '../../runtime/secrets.js';
import { StoreUnavailable, type Database } from '../database/database.js';
import { migrate, MIGRATIONS, schemaVersion } from '../database/migrate.js';
import { liveReplicas } from '../queue/replicas.js';
import { adoptKey, checkKey, otherKeysInUse, retireKey } from './key-check.js';
import { noteAllSealed, removeTraces } from './old-text.js';
import { Resealer, type RowKey } from './reseal.js';
import { SEALED_TABLES } from './sealed-columns.js';

const MAX_PASSES = 5;
/** A pause between batches, in which a server that is waiting for SQLite's lock can take it. */
const PAUSE_MS = 30;
const MAX_TRIES = 20;

export interface RekeyProgress {
  /** Counted from 1. Later passes look for rows that the first one missed. */
  pass: number;
  table: string;
  seen: number;
  total: number;
  isDone: boolean;
}

export interface RekeyResult {
  resealed: number;
  unreadable: string[];
  /** True if no row needs an old key, and no process is still encrypting with one. */
  isComplete: boolean;
}

interface RekeyOptions {
  database: Database;
  vault: Vault;
  clock: Clock;
  onProgress: (progress: RekeyProgress) => void;
}

/** Re-encrypts all rows with the vault's current key. A second run skips the rows that are done. */
export async function rekey(options: RekeyOptions): Promise<RekeyResult> {
  const { database, vault } = options;
  const { sql } = database;
  await retryWhenBusy(() => prepare(options));
  const others = await otherKeysInUse(sql, vault);
  await refuseOtherWriters(options);
  await retryWhenBusy(() => adoptKey(database, vault));

  // A server may copy an old ciphertext to a row behind the scan, so repeat until a pass finds none.
  let [resealed, pass] = [0, 0];
  let last;
  do {
    last = await resealAll(options, ++pass);
    resealed += last.resealed;
  } while (last.resealed > 0 && pass < MAX_PASSES);
  const { unreadable } = last;
  if (last.resealed > 0) return { resealed, unreadable, isComplete: false };

  for (const use of others) await retryWhenBusy(() => retireKey(sql, use));
  await retryWhenBusy(() => noteAllSealed(sql));
  // A running server erases the old plain text itself, without blocking its queries for long.
  if (!(await isServerRunning(options)))
    await retryWhenBusy(() => removeTraces(database, { isIdle: true }));
  return { resealed, unreadable, isComplete: (await otherKeysInUse(sql, vault)).length === 0 };
}

async function prepare(options: RekeyOptions): Promise<void> {
  const { database, vault } = options;
  const version = await schemaVersion(database.sql);
  if (version === 0)
    throw new HooklineError('not-found', 'Hookline has stored nothing in this database.');
  await checkKey(database.sql, vault);
  if (version === MIGRATIONS.length) return;
  if (await isServerRunning(options))
    throw new HooklineError('conflict', 'An earlier Hookline is running. Upgrade it first.');
  await migrate(database);
}

async function isServerRunning({ database, clock }: RekeyOptions): Promise<boolean> {
  return (await liveReplicas(database.sql, clock.now()).execute()).length > 0;
}

/** A replica with another key would keep writing with it, and might not read re-encrypted rows. */
async function refuseOtherWriters({ database, vault, clock }: RekeyOptions): Promise<void> {
  const live = await liveReplicas(database.sql, clock.now()).select('key_id').execute();
  if (live.every(({ key_id }) => key_id === vault.keyId)) return;
  throw new HooklineError(
    'conflict',
    'A running Hookline has another HOOKLINE_SECRET_KEY than this command. Restart every replica with the new key first. One that was killed counts for 15 seconds.',
  );
}

async function resealAll(
  { database, vault, onProgress }: RekeyOptions,
  pass: number,
): Promise<Omit<RekeyResult, 'isComplete'>> {
  const result = { resealed: 0, unreadable: [] as string[] };
  for (const table of SEALED_TABLES) {
    const resealer = new Resealer(database, vault, table);
    const total = await retryWhenBusy(() => countRows(database, table.name));
    let seen = 0;
    let after: RowKey | undefined;
    do {
      const batch = await retryWhenBusy(() => resealer.batchAfter(after));
      after = batch.next;
      seen += batch.seen;
      result.resealed += batch.resealed;
      result.unreadable.push(...batch.unreadable);
      onProgress({ pass, table: table.name, seen, total: Math.max(seen, total), isDone: !after });
      if (after && batch.resealed > 0) await sleep(PAUSE_MS);
    } while (after);
  }
  return result;
}

async function countRows(database: Database, table: string): Promise<number> {
  let total = 0;
  await database.withoutTimeout(async () => {
    const count = raw<{ total: number }>`select count(*) as total from ${raw.table(table)}`;
    total = (await count.execute(database.sql)).rows[0]?.total ?? 0;
  });
  return total;
}

/** Retries with growing pauses, so that a busy server gets the database first. */
async function retryWhenBusy<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let tries = 1; ; tries++) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof StoreUnavailable) || tries === MAX_TRIES) throw error;
      await sleep(tries * PAUSE_MS);
    }
  }
}
