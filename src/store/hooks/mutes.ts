import { sql as raw } from 'kysely';
import type { MuteReport } from '../../model/mute.js';
import { alertOf } from '../alerts/alerts.js';
import { inChunks } from '../database/batched.js';
import { rowsOf, updateRows } from '../database/rows.js';
import { DROP_COLUMNS, dropReasonOf, textsOf } from '../queue/job-rows.js';
import { Repository } from '../repository.js';

/** How many of the latest posts and alerts a mute's summary looks at. */
const LOOKED_AT = { posts: 10_000, alerts: 500 };

/** A mute lasts from `muted_since` to `muted_until`. `close` clears both once the summary is queued. */
export class MuteStore extends Repository {
  /** Starts a mute, or changes the end of a mute that is not closed yet. */
  async muteUntil(hookId: string, until: number): Promise<void> {
    await updateRows(this.sql, 'hooks', { id: hookId }).set({
      muted_until: until,
      muted_since: raw`coalesce(muted_since, ${Math.floor(this.clock.now())})`,
      muted: raw`case when muted_since is null then 0 else muted end`,
    });
  }

  /** Ends a mute early. Setting its end to now would not do, since another replica's clock may lag. */
  async end(hookId: string): Promise<void> {
    await updateRows(this.sql, 'hooks', { id: hookId }).set({ muted_until: null });
  }

  async close(hookId: string): Promise<void> {
    await updateRows(this.sql, 'hooks', { id: hookId }).set({
      muted_since: null,
      muted_until: null,
    });
  }

  async report(hookId: string): Promise<MuteReport> {
    const { muted, muted_since } = await rowsOf(this.sql, 'hooks', { id: hookId })
      .select(['muted', 'muted_since'])
      .executeTakeFirstOrThrow();
    const summaries = await this.mutedSummaries(hookId, muted_since ?? 0);
    return { keptBack: muted, summaries, firing: await this.firing(hookId) };
  }

  private async mutedSummaries(hookId: string, since: number): Promise<string[]> {
    const latest = rowsOf(this.sql, 'messages', { hook_id: hookId })
      .select([...DROP_COLUMNS, 'status', 'created_at'])
      .orderBy('seq', 'desc')
      .limit(LOOKED_AT.posts);
    const rows = await this.sql
      .selectFrom(latest.as('latest'))
      .select(DROP_COLUMNS)
      .where('created_at', '>=', since)
      .where('status', '=', 'dropped')
      .execute();
    const summaries: string[] = [];
    for (const chunk of inChunks(rows)) {
      for (const row of chunk.filter((one) => dropReasonOf(one, this.vault) === 'mute'))
        summaries.push(textsOf(row, this.vault).summary);
      // Decrypting thousands of rows at once would hold up intake.
      await new Promise(setImmediate);
    }
    return summaries;
  }

  /** The summaries of the firing alerts, without those that a route drops, such as a Watchdog. */
  private async firing(hookId: string): Promise<string[]> {
    const rows = await rowsOf(this.sql, 'alerts', { hook_id: hookId })
      .select('content')
      .where('resolved', '=', raw.lit(0))
      .orderBy('updated_at', 'desc')
      .limit(LOOKED_AT.alerts)
      .execute();
    const alerts = rows.flatMap((row) => alertOf(row, this.vault) ?? []);
    const latestPosts = alerts.map(({ messageId }) => messageId);
    const dropped = await rowsOf(this.sql, 'messages', { id: latestPosts, status: 'dropped' })
      .select(['id', ...DROP_COLUMNS])
      .execute();
    const unwanted = dropped
      .filter((row) => dropReasonOf(row, this.vault) === 'route')
      .map(({ id }) => id);
    return alerts
      .filter(({ messageId }) => !unwanted.includes(messageId))
      .map(({ summary }) => summary);
  }
}
