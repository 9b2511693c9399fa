// The first step of an upgrade on PostgreSQL. A running replica must not start anything that it would
// be unable to record after the migration: a send to Teams, or a button's call. Released versions
// cannot be asked to stop, so triggers refuse the database write that precedes such work.
import { sql } from 'kysely';
import { SECOND, type Clock } from '../../runtime/clock.js';
import { liveReplicas } from '../queue/replicas.js';
import { existingTables, lockTables } from './lock-tables.js';
import { rowsOf } from './rows.js';
import type { Sql } from './tables.js';

/** The triggers refuse writes only while this lock is held, so a crashed upgrade ends the pause. */
const PAUSE_LOCK = sql`hashtext('hookline pause')`;
const POLL_INTERVAL = SECOND / 4;
/** A call to Teams times out after 20 s, and a button's call after 65 s. */
const LONGEST_SEND = 25 * SECOND;
const LONGEST_CLICK = 70 * SECOND;

/** Timers need no trigger: one transaction both fires and ends a timer, and can safely be aborted. */
const STARTS_OF_WORK: Record<string, string> = {
  lanes: 'before update of owner on lanes for each row when (new.owner is not null)',
  // Every call to Teams is booked here first, so this stops a replica that already holds a lane.
  budgets: 'before insert or update on budgets for each statement',
  clicks: 'before insert on clicks for each row when (new.owner is not null)',
};

/** How many lanes and clicks live replicas are still working on. */
export interface WorkInFlight {
  lanes: number;
  clicks: number;
}

/** Adds the triggers, which do nothing yet. Commit this transaction before calling `pauseWork`. */
export async function addPauseTriggers(transaction: Sql): Promise<void> {
  const tables = await existingTables(transaction, Object.keys(STARTS_OF_WORK));
  await lockTables(transaction, tables);
  await dropPauseTriggers(transaction);
  await sql`
    create function hookline_pause() returns trigger language plpgsql as $$
    begin
      if pg_try_advisory_xact_lock_shared(${PAUSE_LOCK}) then return new; end if;
      raise object_in_use using
        message = 'A newer Hookline is about to upgrade the database, and will take over this work';
    end $$`.execute(transaction);
  for (const [table, event] of Object.entries(STARTS_OF_WORK)) {
    if (!tables.includes(table)) continue;
    await sql`create trigger hookline_pause ${sql.raw(event)} execute function hookline_pause()`.execute(
      transaction,
    );
  }
}

export async function dropPauseTriggers(transaction: Sql): Promise<void> {
  await sql`drop function if exists hookline_pause() cascade`.execute(transaction);
}

/**
 * Keeps every replica from starting work until the transaction ends, and waits for the work in
 * flight to be recorded. Posts are still accepted meanwhile. A dead or hung replica is waited for
 * until its lease expires. Returns the work that outlasted the wait, which is normally none.
 */
export async function pauseWork(transaction: Sql, clock: Clock): Promise<WorkInFlight> {
  // This also waits for the transactions that the triggers have already let through.
  await sql`select pg_advisory_xact_lock(${PAUSE_LOCK})`.execute(transaction);
  const hasClicks = (await existingTables(transaction, ['clicks'])).length > 0;
  for (let waited = 0; ; waited += POLL_INTERVAL) {
    const live = liveReplicas(transaction, clock.now());
    const lanes = transaction.selectFrom('lanes').select('id').where('owner', 'in', live);
    const clicks = rowsOf(transaction, 'clicks', { outcome: 'running' })
      .select('id')
      .where('owner', 'in', live);
    const left = {
      lanes: (await lanes.execute()).length,
      clicks: hasClicks ? (await clicks.execute()).length : 0,
    };
    const isSending = left.lanes > 0 && waited < LONGEST_SEND;
    const isCalling = left.clicks > 0 && waited < LONGEST_CLICK;
    if (!isSending && !isCalling) return left;
    await clock.sleep(POLL_INTERVAL);
  }
}
