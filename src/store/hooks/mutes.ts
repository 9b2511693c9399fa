import { sql as raw } from 'kysely';
import type { Clock } from '../../runtime/clock.js';
import type { Vault } from '../../runtime/secrets.js';
import { alertOf } from '../alerts/alert-rows.js';
import { inChunks } from '../database/batched.js';
import type { Sql } from '../database/tables.js';
import { MUTED_NOTE } from '../queue/fan-out.js';
import { textsOf } from '../queue/job-rows.js';
import { setTimers } from '../timers.js';

export const MUTE = 'mute';
/** How many of the latest a report looks at. */
const LOOKED_AT = { posts: 10_000, alerts: 500 };
const COMMONEST = 5;

export interface MuteReport {
  keptBack: number;
  commonest: { summary: string; count: number }[];
  /** The summaries of the alerts that still fire, the latest first. */
  firing: string[];
}

/** A mute lasts from `muted_since` to `muted_until`. Its timer clears both when it posts the summary. */
export class MuteStore {
  constructor(
    private readonly sql: Sql,
    private readonly vault: Vault,
    private readonly clock: Clock,
  ) {}

  /** Starts a mute, or moves the end of one that has not had its summary. */
  async muteUntil(hookId: string, until: number): Promise<void> {
    await this.sql.transaction().execute(async (transaction) => {
      await transaction
        .updateTable('hooks')
        .set({
          muted_until: until,
          muted_since: raw`coalesce(muted_since, ${Math.floor(this.clock.now())})`,
          muted: raw`case when muted_since is null then 0 else muted end`,
        })
        .where('id', '=', hookId)
        .execute();
      await setTimer(transaction, this.vault, hookId, until);
    });
  }

  /** False if the hook was not muted. */
  endNow(hookId: string): Promise<boolean> {
    const now = Math.floor(this.clock.now());
    return this.sql.transaction().execute(async (transaction) => {
      const { numUpdatedRows } = await transaction
        .updateTable('hooks')
        // Not the time, which another replica's clock may not have reached.
        .set({ muted_until: null })
        .where('id', '=', hookId)
        .where('muted_until', '>', now)
        .executeTakeFirstOrThrow();
      if (numUpdatedRows > 0) await setTimer(transaction, this.vault, hookId, now);
      return numUpdatedRows > 0;
    });
  }

  async close(hookId: string, transaction: Sql): Promise<void> {
    await transaction
      .updateTable('hooks')
      .set({ muted_since: null, muted_until: null })
      .where('id', '=', hookId)
      .execute();
  }

  async report(hookId: string): Promise<MuteReport> {
    const { muted, muted_since } = await this.sql
      .selectFrom('hooks')
      .select(['muted', 'muted_since'])
      .where('id', '=', hookId)
      .executeTakeFirstOrThrow();
    return {
      keptBack: muted,
      commonest: await this.commonest(hookId, muted_since ?? 0),
      firing: await this.firing(hookId),
    };
  }

  private async commonest(hookId: string, since: number): Promise<MuteReport['commonest']> {
    const latest = this.sql
      .selectFrom('messages')
      .select(['summary', 'notes', 'created_at'])
      .where('hook_id', '=', hookId)
      .orderBy('seq', 'desc')
      .limit(LOOKED_AT.posts);
    const rows = await this.sql
      .selectFrom(latest.as('latest'))
      .select(['summary', 'notes'])
      .where('created_at', '>=', since)
      .where('notes', 'is not', null)
      .execute();
    const counts = new Map<string, number>();
    for (const chunk of inChunks(rows)) {
      for (const { summary } of chunk.map((row) => textsOf(row, this.vault)).filter(wasKeptBack))
        counts.set(summary, (counts.get(summary) ?? 0) + 1);
      // Opening thousands at once would hold up intake.
      await new Promise(setImmediate);
    }
    return Array.from(counts, ([summary, count]) => ({ summary, count }))
      .sort((a, b) => b.count - a.count || (a.summary < b.summary ? -1 : 1))
      .slice(0, COMMONEST);
  }

  /** Without those that a route drops, such as a Watchdog. */
  private async firing(hookId: string): Promise<string[]> {
    const rows = await this.sql
      .selectFrom('alerts')
      .select('content')
      .where('hook_id', '=', hookId)
      .where('resolved', '=', raw.lit(0))
      .orderBy('updated_at', 'desc')
      .limit(LOOKED_AT.alerts)
      .execute();
    const alerts = rows.flatMap((row) => alertOf(row, this.vault) ?? []);
    const dropped = await this.sql
      .selectFrom('messages')
      .select(['id', 'summary', 'notes'])
      .where('id', 'in', ['', ...alerts.map(({ messageId }) => messageId)])
      .where('status', '=', 'dropped')
      // Routes drop posts at intake, before any delivery attempt. A post dropped during delivery
      // only had no card to edit, so its alert still belongs in the summary.
      .where('attempts', '=', 0)
      .execute();
    const unwanted = new Set(
      dropped.filter((row) => !wasKeptBack(textsOf(row, this.vault))).map(({ id }) => id),
    );
    return alerts.filter(({ messageId }) => !unwanted.has(messageId)).map(({ summary }) => summary);
  }
}

function wasKeptBack({ notes }: { notes: string | null }): boolean {
  return notes?.endsWith(MUTED_NOTE) ?? false;
}

function setTimer(transaction: Sql, vault: Vault, hookId: string, dueAt: number): Promise<void> {
  return setTimers(transaction, vault, [{ id: `${MUTE} ${hookId}`, kind: MUTE, hookId, dueAt }]);
}
