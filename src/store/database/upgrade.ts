import { SECOND, type Clock } from '../../runtime/clock.js';
import { HooklineError } from '../../runtime/errors.js';
import type { Log } from '../../runtime/log.js';
import { LEASE_LIFETIME, liveReplicas } from '../queue/replicas.js';
import type { Database } from './database.js';
import { existingTables, lockTables, TablesInUse } from './lock-tables.js';
import { addPauseTriggers, dropPauseTriggers, pauseWork } from './pause-work.js';
import { refuseOldWrites } from './refuse-old-writes.js';
import { TABLES } from './table-names.js';
import type { Sql } from './tables.js';

const LONGEST_BACKOFF = 30 * SECOND;
/** Later versions lock the data folder, so they cannot be running while this process is. */
const LAST_SCHEMA_WITHOUT_FOLDER_LOCK = 5;

export interface Upgrade {
  database: Database;
  /** The schema version to reach. */
  target: number;
  readVersion: (sql: Sql) => Promise<number>;
  /** Runs the migrations that follow `version`. */
  migrateFrom: (transaction: Sql, version: number) => Promise<void>;
  clock: Clock;
  log: Log;
}

/** Runs the missing migrations in one transaction, without harm to an older replica's work. */
export async function runUpgrade(upgrade: Upgrade): Promise<void> {
  const { database, clock, log } = upgrade;
  if (database.engine === 'sqlite') {
    await refuseUnlockedProcess(upgrade);
    return exclusively(upgrade, upgrade.migrateFrom);
  }
  for (let backoff = SECOND; ; backoff = Math.min(2 * backoff, LONGEST_BACKOFF)) {
    try {
      if (await tryOnPostgres(upgrade)) return;
    } catch (error) {
      if (!(error instanceof TablesInUse)) throw error;
      log.warn({}, 'The upgrade is waiting for a long transaction, such as pg_dump’s, to end');
      await clock.sleep(backoff);
    }
  }
}

/** Runs `work` in a transaction that keeps out other replicas that are starting. */
function exclusively<Result>(
  { database, readVersion }: Upgrade,
  work: (transaction: Sql, version: number) => Promise<Result>,
): Promise<Result> {
  return database.sql.transaction().execute(async (transaction) => {
    await database.lock(transaction, 'migrations');
    return work(transaction, await readVersion(transaction));
  });
}

/** Returns false if another replica changed the schema between the two transactions. */
async function tryOnPostgres(upgrade: Upgrade): Promise<boolean> {
  const from = await exclusively(upgrade, async (transaction, version) => {
    if (version === 0) await upgrade.migrateFrom(transaction, version);
    else if (version < upgrade.target) await addPauseTriggers(transaction);
    return version;
  });
  // No older replica can be using a database that was empty or up to date.
  if (from === 0 || from === upgrade.target) return true;

  return exclusively(upgrade, async (transaction, version) => {
    if (version === from) await takeOver(transaction, from, upgrade);
    return version === from;
  });
}

/** If this transaction does not commit, the older replicas carry on as if nothing had happened. */
async function takeOver(transaction: Sql, from: number, upgrade: Upgrade): Promise<void> {
  const { target, clock, log } = upgrade;
  log.info({ from, to: target }, 'Upgrading the database once the sends in flight are recorded');
  const left = await pauseWork(transaction, clock);
  if (left.lanes + left.clicks > 0)
    log.warn({ ...left }, 'An older replica did not finish its work in time. Upgrading anyway');

  await lockTables(transaction, await existingTables(transaction, TABLES));
  await dropPauseTriggers(transaction);
  await upgrade.migrateFrom(transaction, from);
  // All leases belong to older replicas. Deleting the leases frees those replicas' timers at once.
  await transaction.deleteFrom('replicas').execute();
  await upgrade.database.announce(transaction, 'schema');
  await refuseOldWrites(transaction, await existingTables(transaction, TABLES), target);
}

/** Throws if an old version that takes no folder lock is running, as shown by its live lease. */
async function refuseUnlockedProcess(upgrade: Upgrade): Promise<void> {
  const { database, target, clock } = upgrade;
  const version = await upgrade.readVersion(database.sql);
  if (version === 0 || version === target || version > LAST_SCHEMA_WITHOUT_FOLDER_LOCK) return;
  for (let waited = 0; waited <= LEASE_LIFETIME; waited += SECOND) {
    if ((await liveReplicas(database.sql, clock.now()).execute()).length === 0) return;
    await clock.sleep(SECOND);
  }
  throw new HooklineError(
    'bad-setting',
    'An older Hookline is using this SQLite database. Stop it first. For rolling upgrades, use PostgreSQL.',
  );
}
