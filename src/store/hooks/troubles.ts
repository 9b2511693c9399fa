import { sql as raw, type RawBuilder } from 'kysely';
import { laneOf, type Hook } from '../../model/hook.js';
import {
  DELAY_WORTH_A_NOTICE,
  MOST_FAILURES_COUNTED,
  type Failures,
} from '../../model/troubles.js';
import { latestPlausibleTime } from '../../runtime/clock.js';
import { rowsOf, updateRows } from '../database/rows.js';
import { jobOf } from '../queue/job-rows.js';
import { ofOldestQueued, PRIORITY, QUEUED } from '../queue/statuses.js';
import { Repository } from '../repository.js';

const HOOKS_AT_ONCE = 100;
const MOST_NOTICES_READ = 5000;

const IS_GONE = raw<boolean>`(
  coalesce(h.conversation_id, '') in (select id from conversations where gone_reason is not null)
  or coalesce(h.space_id, '') in (select id from spaces where gone_reason is not null))`;

/** The queries behind notices. Each costs one index probe for a hook, however many messages it has. */
export class TroubleStore extends Repository {
  /** A personal copy that became a mention is not counted, and neither is a message that is being retried. */
  async failuresSince(hookId: string, since: number): Promise<Failures | undefined> {
    const replayThrough = rowsOf(this.sql, 'hooks', { id: hookId }).select('replay_through');
    const rows = await rowsOf(this.sql, 'messages', { hook_id: hookId })
      .select(['lane', 'error'])
      .where('status', '=', raw.lit('failed' as const))
      .where('shown_as', 'is', null)
      .where('settled_at', '>=', since)
      .where('settled_at', '<=', latestPlausibleTime(Math.floor(this.clock.now())))
      // Adding 0 keeps the engines from choosing the primary key as their index.
      .where(raw`seq + 0`, '>', replayThrough)
      .orderBy('settled_at', 'desc')
      .limit(MOST_FAILURES_COUNTED)
      .execute();
    if (!rows[0]) return undefined;
    const { lane, error } = rows[0];
    return { count: rows.length, lane, error: error ? this.vault.readText(error) : '' };
  }

  async hasQueuedNotice(hook: Hook): Promise<boolean> {
    const rows = await rowsOf(this.sql, 'messages', { lane: laneOf(hook) })
      .selectAll()
      .where('status', '=', QUEUED)
      .where('priority', '=', raw.lit(PRIORITY.urgent))
      .where('kind', '=', 'notice')
      .limit(MOST_NOTICES_READ)
      .execute();
    const jobs = rows.map((row) => jobOf(row, this.vault));
    return jobs.some((job) => job.kind === 'notice' && job.aboutHookId === hook.id);
  }

  /** Since when the hook's oldest message has waited, if that is long enough for a notice. */
  async lateSince(hookId: string): Promise<number | undefined> {
    const query = this.sql.selectFrom('hooks as h').select(this.lateBacklog().as('since'));
    return (await query.where('h.id', '=', hookId).executeTakeFirst())?.since ?? undefined;
  }

  /** Hooks with a late backlog. A hook is listed again only once the backlog of its last notice has gone. */
  async newlyLate(): Promise<string[]> {
    const now = Math.floor(this.clock.now());
    // If the clock was set back, `delay_told_at` lies in the future, and no new delay would be reported.
    await this.sql
      .updateTable('hooks')
      .set({ delay_told_at: now })
      .where('delay_told_at', '>', latestPlausibleTime(now))
      .execute();
    return this.liveHooks(raw`${this.lateBacklog()} > h.delay_told_at`);
  }

  async setDelayTold(id: string, at: number): Promise<void> {
    await updateRows(this.sql, 'hooks', { id }).set({ delay_told_at: Math.floor(at) });
  }

  /** Hooks that have lost their channel, or got it back, since `setLossTold` was last called. */
  changedChannels(): Promise<string[]> {
    return this.liveHooks(raw`(h.loss_told = 1) != ${IS_GONE}`);
  }

  /** Returns true if this call has changed the flag. */
  setLossTold(hookId: string, isTold: boolean): Promise<boolean> {
    return updateRows(this.sql, 'hooks', { id: hookId, loss_told: Number(!isTold) }).set({
      loss_told: Number(isTold),
    });
  }

  private async liveHooks(condition: RawBuilder<boolean>): Promise<string[]> {
    const live = this.sql
      .selectFrom('hooks as h')
      .select('h.id')
      .where('h.live_name', 'is not', null);
    return (await live.where(condition).limit(HOOKS_AT_ONCE).execute()).map(({ id }) => id);
  }

  /** A message that was resumed or retried counts as waiting only since then. */
  private lateBacklog(): RawBuilder<number | null> {
    const since = raw`case when m.created_at > h.requeued_at then m.created_at else h.requeued_at end`;
    const isLate = raw`${since} <= ${Math.floor(this.clock.now()) - DELAY_WORTH_A_NOTICE}`;
    return raw`case when h.paused = 0
      and not exists (select 1 from awaited_channels as a where a.hook_id = h.id)
      then ${ofOldestQueued(raw`case when ${isLate} then ${since} end`)} end`;
  }
}
