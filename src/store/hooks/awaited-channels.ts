import { sql } from 'kysely';
import { inChunks } from '../database/batched.js';
import { insertNew } from '../database/rows.js';
import { Repository } from '../repository.js';

/**
 * The channels that declared hooks post to and the bot has not met. The queue skips the messages for
 * such a channel (see queue/heads.ts), so they are never tried and cannot fail.
 */
export class AwaitedChannels extends Repository {
  /** The channels that a live hook, or a queued message, is waiting for. */
  async ids(): Promise<string[]> {
    const rows = await this.sql
      .selectFrom('awaited_channels as a')
      .innerJoin('hooks as h', 'h.id', 'a.hook_id')
      .select('a.channel_id')
      .distinct()
      .where((hook) => hook('h.live_name', 'is not', null).or('h.backlog', '>', 0))
      .execute();
    return rows.map((row) => row.channel_id);
  }

  /** The ids of the hooks that still wait for a channel which the bot has met by now. */
  async hooksToRelease(): Promise<string[]> {
    const met = await this.sql
      .selectFrom('awaited_channels as a')
      .innerJoin('conversations as c', 'c.id', 'a.channel_id')
      .select('a.hook_id')
      .distinct()
      .execute();
    return met.map((row) => row.hook_id);
  }

  /** Replaces each hook's list. A channel that is no longer named stays while it has unsent messages. */
  async replace(byHook: Map<string, string[]>): Promise<void> {
    const unsent = this.sql
      .selectFrom('messages as m')
      .select('m.seq')
      .where('m.hook_id', '=', sql.ref<string>('awaited_channels.hook_id'))
      .where('m.lane', '=', sql.ref<string>('awaited_channels.channel_id'))
      .where('m.status', 'in', ['queued', 'discarded']);
    await this.sql
      .deleteFrom('awaited_channels')
      .where('hook_id', 'in', [...byHook.keys()])
      .where((where) => where.not(where.exists(unsent)))
      .execute();
    const rows = [...byHook].flatMap(([hookId, ids]) =>
      ids.map((id) => ({ hook_id: hookId, channel_id: id })),
    );
    for (const some of inChunks(rows)) await insertNew(this.sql, 'awaited_channels', ...some);
  }

  /** Connects these locked hooks to the channels that the bot has met. Returns the lanes to wake. */
  async release(hookIds: string[]): Promise<string[]> {
    const met = this.sql.selectFrom('conversations').select('id');
    // The deletion comes first. A channel that is met between the two statements then stays listed.
    await this.sql
      .deleteFrom('awaited_channels')
      .where('hook_id', 'in', hookIds)
      .where('channel_id', 'in', met)
      .execute();
    await this.sql
      .updateTable('hooks')
      .set((hook) => ({
        conversation_id: hook.ref('declared_channel'),
        space_id: hook
          .selectFrom('conversations as c')
          .select('c.space_id')
          .whereRef('c.id', '=', 'hooks.declared_channel'),
        requeued_at: this.clock.now(),
      }))
      .where('id', 'in', hookIds)
      .where('declared_channel', 'in', met)
      .execute();
    const lanes = await this.sql
      .selectFrom('hook_lanes as l')
      .innerJoin('hooks as h', 'h.id', 'l.hook_id')
      .select('l.lane')
      .where('h.id', 'in', hookIds)
      .where('h.backlog', '>', 0)
      .execute();
    return lanes.map(({ lane }) => lane);
  }
}
