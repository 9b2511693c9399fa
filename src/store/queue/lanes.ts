import { sql as raw } from 'kysely';
import { latestPlausibleTime, SECOND } from '../../runtime/clock.js';
import { CompiledByCount } from '../database/compiled.js';
import { rowsOf, updateRows } from '../database/rows.js';
import type { Sql } from '../database/tables.js';
import { Repository } from '../repository.js';
import { headsOf } from './heads.js';
import { isUnattended, type Claimant } from './replicas.js';

/** No lane with work is left for longer than this. A later due time means that the clock was set back. */
const LONGEST_WAIT = 5 * SECOND;
/** A lane's due time while it is served. Urgent work overwrites it, which tells `release` not to pause the lane. */
const LONG_AGO = 0;

/** The upsert also locks a busy lane, so that `release` cannot mark it idle before the new work commits. */
function waking(
  evenIfWaiting: boolean,
): CompiledByCount<{ id: string; due_at: number }, { id: string }> {
  return new CompiledByCount((sql, lanes) =>
    sql
      .insertInto('lanes')
      .values(lanes)
      .onConflict((conflict) => {
        const update = conflict
          .column('id')
          .doUpdateSet((row) => ({ due_at: row.ref('excluded.due_at') }));
        return evenIfWaiting ? update : update.where('lanes.due_at', 'is', null);
      })
      .returning('id'),
  );
}

export interface ClaimedLane {
  id: string;
  /** When the lane was last taken over from a replica that had died. */
  abandonedAt: number | null;
}

export interface Wake {
  lane: string;
  /** Also wakes a lane that is waiting out a pause, because it has a new head. */
  urgent: boolean;
}

const wakeIdle = waking(false);
const wakeAny = waking(true);

/** Makes lanes due. Returns false if all of them were due already, so that nobody need be told. */
export async function wakeLanes(transaction: Sql, wakes: Wake[], now: number): Promise<boolean> {
  // In id order, so that two replicas cannot deadlock.
  const ids = [...new Set(wakes.map(({ lane }) => lane))].sort();
  const wake = wakes.some(({ urgent }) => urgent) ? wakeAny : wakeIdle;
  const lanes = ids.map((id) => ({ id, due_at: now }));
  return (await wake.execute(transaction, lanes)).length > 0;
}

/** Which replica serves which lane, and when each lane is due. */
export class Lanes extends Repository {
  /** Takes up to `limit` due lanes that nobody is serving, longest-waiting first. */
  claim(claimant: Claimant, limit: number): Promise<ClaimedLane[]> {
    const { owner } = claimant;
    const now = this.clock.now();
    const free = this.sql
      .selectFrom('lanes')
      .select('id')
      .where((lane) =>
        lane('due_at', '<=', now).or('due_at', '>', latestPlausibleTime(now + LONGEST_WAIT)),
      )
      .where(isUnattended(this.sql, claimant, now))
      .orderBy('due_at')
      .limit(limit)
      .forUpdate()
      .skipLocked();
    return this.sql
      .updateTable('lanes')
      .set((lane) => ({
        owner,
        abandoned_at: lane
          .case()
          .when('owner', '!=', owner)
          .then(now)
          .else(lane.ref('abandoned_at'))
          .end(),
        due_at: LONG_AGO,
      }))
      .where('id', 'in', free)
      .returning(['id', 'abandoned_at as abandonedAt'])
      .execute();
  }

  async isOwner(id: string, owner: string): Promise<boolean> {
    const lane = await rowsOf(this.sql, 'lanes', { id }).select('owner').executeTakeFirst();
    return lane?.owner === owner;
  }

  /**
   * Releases a lane until `resumeAt`, unless urgent work has woken it. A time in the future means that
   * delivery has seen a message waiting. Otherwise this looks for one, and leaves an empty lane idle.
   */
  async release(id: string, owner: string, resumeAt: number): Promise<void> {
    await this.sql.transaction().execute(async (transaction) => {
      let isWaiting = resumeAt > this.clock.now();
      if (!isWaiting) {
        await rowsOf(transaction, 'lanes', { id }).select('id').forUpdate().execute();
        isWaiting = (await headsOf(transaction, id)).length > 0;
      }
      const dueAt = Math.ceil(Math.min(resumeAt, this.clock.now() + LONGEST_WAIT));
      await updateRows(transaction, 'lanes', { id, owner }).set({
        owner: null,
        due_at: isWaiting ? raw`coalesce(nullif(due_at, ${LONG_AGO}), ${dueAt})` : null,
      });
    });
  }

  async haveWork(): Promise<boolean> {
    const busy = this.sql.selectFrom('lanes').select('id').where('due_at', 'is not', null);
    return (await busy.limit(1).execute()).length > 0;
  }

  /** When the first of the lanes that nobody is serving is due. Infinity if they are all idle. */
  async nextDueAt(claimant: Claimant): Promise<number> {
    const now = this.clock.now();
    const { first, last } = await this.sql
      .selectFrom('lanes')
      .select(({ fn }) => [fn.min('due_at').as('first'), fn.max('due_at').as('last')])
      .where('due_at', 'is not', null)
      .where(isUnattended(this.sql, claimant, now))
      .executeTakeFirstOrThrow();
    return (last ?? 0) > latestPlausibleTime(now + LONGEST_WAIT) ? 0 : (first ?? Infinity);
  }
}
