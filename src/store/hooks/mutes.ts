import { sql as raw } from 'kysely';
import type { MuteReport } from '../../model/mute.js';
import { alertOf } from '../alerts/alerts.js';
import { inChunks } from '../database/batched.js';
import { updateRow } from '../database/update-row.js';
import { DROP_COLUMNS, dropReasonOf, textsOf } from '../queue/job-rows.js';
import { Repository } from '../repository.js';

/** How many of the latest posts and alerts a mute's summary looks at. */
const LOOKED_AT = { posts: 10_000, alerts: 500 };

/** A mute lasts from `muted_since` to `muted_until`. Both stay set until it has had its summary. */
export class MuteStore extends Repository {
  /** Starts a mute, or moves the end of one that has not had its summary. */
  async muteUntil(hookId: string, until: number): Promise<void> {
    await updateRow(this.sql, 'hooks', hookId, {
      muted_until: until,
      muted_since: raw`coalesce(muted_since, ${Math.floor(this.clock.now())})`,
      muted: raw`case when muted_since is null then 0 else muted end`,
    });
  }

  /** Clears the end and does not set it to now, which another replica's clock may not have reached. */
  async end(hookId: string): Promise<void> {
    await updateRow(this.sql, 'hooks', hookId, { muted_until: null });
  }

  async close(hookId: string): Promise<void> {
    await updateRow(this.sql, 'hooks', hookId, { muted_since: null, muted_until: null });
  }

  async report(hookId: string): Promise<MuteReport> {
    const { muted, muted_since } = await this.sql
      .selectFrom('hooks')
      .select(['muted', 'muted_since'])
      .where('id', '=', hookId)
      .executeTakeFirstOrThrow();
    const summaries = await this.mutedSummaries(hookId, muted_since ?? 0);
    return { keptBack: muted, summaries, firing: await this.firing(hookId) };
  }

  private async mutedSummaries(hookId: string, since: number): Promise<string[]> {
    const latest = this.sql
      .selectFrom('messages')
      .select([...DROP_COLUMNS, 'status', 'created_at'])
      .where('hook_id', '=', hookId)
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
    const rows = await this.sql
      .selectFrom('alerts')
      .select('content')
      .where('hook_id', '=', hookId)
      .where('resolved', '=', raw.lit(0))
      .orderBy('updated_at', 'desc')
      .limit(LOOKED_AT.alerts)
      .execute();
    const alerts = rows.flatMap((row) => alertOf(row, this.vault) ?? []);
    const latestPosts = alerts.map(({ messageId }) => messageId);
    const dropped = await this.sql
      .selectFrom('messages')
      .select(['id', ...DROP_COLUMNS])
      .where('id', 'in', latestPosts)
      .where('status', '=', 'dropped')
      .execute();
    const unwanted = dropped
      .filter((row) => dropReasonOf(row, this.vault) === 'route')
      .map(({ id }) => id);
    return alerts
      .filter(({ messageId }) => !unwanted.includes(messageId))
      .map(({ summary }) => summary);
  }
}
