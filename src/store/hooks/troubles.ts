import { sql as raw, type RawBuilder, type SelectQueryBuilder } from 'kysely';
import { DAY, HOUR, SECOND } from '../../runtime/clock.js';
import type { Tables } from '../database/tables.js';
import { textsOf } from '../queue/job-rows.js';
import { QUEUED } from '../queue/statuses.js';
import { Repository } from '../repository.js';

const BETWEEN_NOTICES = HOUR;
const BEHIND = 2 * HOUR;
const EXPIRY_WARNING = 3 * DAY;
/** A failure is left this long, so that one which was stamped earlier has been committed too. */
const SETTLING = SECOND;
/** How far the clocks of replicas may differ. */
const CLOCK_SKEW = 5 * SECOND;
const AT_ONCE = 100;
const MOST_NOTICES_READ = 5000;
export const MOST_FAILURES_COUNTED = 1000;

/** What a hook's channel has not been told yet. */
export interface Troubles {
  hookId: string;
  at: number;
  /** `lane` and `error` are the latest one's, and `through` its time. */
  failures?: { count: number; lane: string; error: string; through: number };
  /** Since when the oldest of a late backlog has waited. */
  waitingSince: number | null;
  /** One line for each kind of refusal. */
  refusal: string | null;
  expiresAt: number | null;
}

/** By this a queued notice is known as its hook's: it has no `hook_id`, to stay out of the log. */
export const NOTICE_SUMMARY = 'Notice for ';

const IS_GONE = raw<boolean>`(
  coalesce(h.conversation_id, '') in (select id from conversations where gone_reason is not null)
  or coalesce(h.space_id, '') in (select id from spaces where gone_reason is not null))`;

/** A declared hook has nowhere to be told anything until the bot has met its channel. */
const HAS_PLACE = raw<boolean>`(h.token_env is null or h.conversation_id is not null)`;

/** Finds what has gone wrong for hooks, at one index probe a hook however many messages it has. */
export class TroubleStore extends Repository {
  /**
   * A hook notes the time up to which its failures and delays have been told. After the clock is set
   * back that time lies in the future, and would hide every new one, so it is moved to the past.
   */
  async rewindToldTimes(now: number): Promise<void> {
    for (const column of ['failures_told_through', 'delay_told_at'] as const) {
      const ahead = this.sql
        .selectFrom('hooks')
        .select('id')
        .where(column, '>', now + CLOCK_SKEW);
      // Reading first spares the usual case a write.
      if (!(await ahead.limit(1).executeTakeFirst())) continue;
      await this.sql
        .updateTable('hooks')
        .set(column, now - CLOCK_SKEW)
        .where('id', 'in', ahead)
        .execute();
    }
  }

  /** Some hooks that have news and may be told now. Late backlogs cost the most to look for. */
  async dueHooks(now: number, { withDelays }: { withDelays: boolean }): Promise<string[]> {
    const news = [
      raw`h.untold_refusal is not null`,
      raw`${untoldExpiry(now)} is not null`,
      raw`(h.failed > 0 and exists (select 1 ${untoldFailures(now)}))`,
      ...(withDelays ? [raw`${untoldDelay(now)} is not null`] : []),
    ];
    // Or the notices of a long outage would all arrive at its end.
    const stillQueued = await this.hooksWithQueuedNotices();
    const rows = await this.liveHooks()
      .where(mayBeTold(now))
      .where(raw<boolean>`(${raw.join(news, raw` or `)})`)
      .where(raw<boolean>`not ${IS_GONE}`)
      .where(HAS_PLACE)
      .where('h.id', 'not in', ['', ...stillQueued])
      .limit(AT_ONCE)
      .execute();
    return rows.map(({ id }) => id);
  }

  async of(hookId: string, now: number): Promise<Troubles | undefined> {
    const found = await this.sql
      .selectFrom('hooks as h')
      .select([
        'h.untold_refusal as refusal',
        untoldExpiry(now).as('expiresAt'),
        untoldDelay(now).as('waitingSince'),
        raw<number>`(select count(*) from (
          select 1 ${untoldFailures(now)} limit ${MOST_FAILURES_COUNTED}) as counted)`.as('count'),
        raw<number | null>`(
          select m.seq ${untoldFailures(now)} order by m.settled_at desc limit 1)`.as('seq'),
      ])
      .where('h.id', '=', hookId)
      .executeTakeFirst();
    if (!found) return undefined;
    const { count, seq, ...others } = found;
    const latest = await this.sql
      .selectFrom('messages')
      .select(['lane', 'error', 'settled_at as through'])
      .where('seq', '=', seq ?? 0)
      .executeTakeFirst();
    const failures = latest?.through
      ? {
          count,
          lane: latest.lane,
          error: latest.error ? this.vault.readText(latest.error) : '',
          through: latest.through,
        }
      : undefined;
    const isNews = failures !== undefined || Object.values(others).some((value) => value !== null);
    return isNews ? { hookId, at: now, failures, ...others } : undefined;
  }

  /** Marks them as told, in the commit that queues the notice. False if another replica was first. */
  async claim(troubles: Troubles): Promise<boolean> {
    const { hookId, at, failures, waitingSince, refusal, expiresAt } = troubles;
    const { numUpdatedRows } = await this.sql
      .updateTable('hooks as h')
      .set({
        noticed_at: at,
        failures_told_through: failures?.through,
        delay_told_at: waitingSince === null ? undefined : at,
        untold_refusal: refusal === null ? undefined : null,
        untold_expiry: raw`nullif(h.untold_expiry, ${expiresAt ?? 0})`,
      })
      .where('h.id', '=', hookId)
      .where(mayBeTold(at))
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0;
  }

  /**
   * Adds a line to the hook's next notice, unless a line of that notice already has `topic` in it.
   * So each kind of refusal is told once, and the write is safe to repeat.
   */
  async noteRefusal(hookId: string, line: string, topic = line): Promise<void> {
    await this.sql
      .updateTable('hooks')
      .set({ untold_refusal: raw`coalesce(untold_refusal || ${'\n'}, '') || ${line}` })
      .where('id', '=', hookId)
      .where(raw`coalesce(untold_refusal, '')`, 'not like', `%${topic}%`)
      .execute();
  }

  /** Some hooks whose channel has been lost, or found again, since their makers were last told. */
  async changedChannels(): Promise<string[]> {
    const rows = await this.liveHooks()
      .where(raw<boolean>`(h.loss_told = 1) != ${IS_GONE}`)
      .limit(AT_ONCE)
      .execute();
    return rows.map(({ id }) => id);
  }

  /** True when this call changed it. */
  async setLossTold(hookId: string, isTold: boolean): Promise<boolean> {
    const { numUpdatedRows } = await this.sql
      .updateTable('hooks')
      .set({ loss_told: Number(isTold) })
      .where('id', '=', hookId)
      .where('loss_told', '!=', Number(isTold))
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0;
  }

  private async hooksWithQueuedNotices(): Promise<string[]> {
    const rows = await this.sql
      .selectFrom('messages')
      .select(['summary', 'notes'])
      .where('status', '=', QUEUED)
      .where('priority', '=', raw.lit(0))
      .where('hook_id', 'is', null)
      .limit(MOST_NOTICES_READ)
      .execute();
    return rows
      .map((row) => textsOf(row, this.vault).summary)
      .filter((summary) => summary.startsWith(NOTICE_SUMMARY))
      .map((summary) => summary.slice(NOTICE_SUMMARY.length));
  }

  private liveHooks(): SelectQueryBuilder<Tables & { h: Tables['hooks'] }, 'h', { id: string }> {
    return this.sql.selectFrom('hooks as h').select('h.id').where('h.live_name', 'is not', null);
  }
}

/** A time far ahead was written by a wrong clock. */
function mayBeTold(now: number): RawBuilder<boolean> {
  return raw`abs(coalesce(h.noticed_at, 0) - ${now}) >= ${BETWEEN_NOTICES}`;
}

function untoldFailures(now: number): RawBuilder<unknown> {
  return raw`from messages as m
    where m.hook_id = h.id and m.status = 'failed' and m.shown_as is null
      and m.settled_at > h.failures_told_through and m.settled_at <= ${now - SETTLING}
      and m.seq + 0 > h.replay_through`;
}

function untoldExpiry(now: number): RawBuilder<number | null> {
  return raw`case when h.untold_expiry <= ${now + EXPIRY_WARNING} then h.untold_expiry end`;
}

/**
 * What was resumed or retried has waited only since then. A delay is news again once all that
 * waited at its last notice has gone.
 */
function untoldDelay(now: number): RawBuilder<number | null> {
  return raw`case when h.backlog > 0 and h.paused = 0
    and not exists (select 1 from awaited_channels as a where a.hook_id = h.id) then (
    select since from (
      select case when m.created_at > h.requeued_at then m.created_at else h.requeued_at end as since
      from messages as m
      where m.hook_id = h.id and (m.status, m.seq) > ('queued', h.discard_through)
        and m.status <= 'queued'
      order by m.status, m.seq limit 1
    ) as oldest where since > h.delay_told_at and since <= ${now - BEHIND}
  ) end`;
}
