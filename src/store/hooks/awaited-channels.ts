import { sql } from 'kysely';
import type { Clock } from '../../runtime/clock.js';
import { inChunks } from '../database/batched.js';
import type { Sql } from '../database/tables.js';
import type { RawWrite, Writer } from '../write.js';

/**
 * The channels that declared hooks post to and the bot has not met. The queue does not see what
 * waits for one (`heads.ts`), so that costs nothing and cannot fail.
 */
export class AwaitedChannels {
  constructor(
    private readonly sql: Sql,
    private readonly write: Writer<RawWrite>,
    private readonly clock: Clock,
  ) {}

  /** Those that are worth looking for. */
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

  /** Lets go what waits for channels that the bot has met meanwhile, on whichever replica. */
  async release(): Promise<void> {
    const met = await this.sql
      .selectFrom('awaited_channels as a')
      .innerJoin('conversations as c', 'c.id', 'a.channel_id')
      .select('a.hook_id')
      .distinct()
      .execute();
    if (met.length === 0) return;
    const ids = met.map((row) => row.hook_id);
    await this.write(ids, async (tx) => tx.wake(await releaseMet(tx.sql, ids, this.clock.now())));
  }
}

/** Replaces each hook's list. A channel that it no longer names stays for as long as posts are for it. */
export async function awaitChannels(
  transaction: Sql,
  byHook: Map<string, string[]>,
): Promise<void> {
  const unsent = transaction
    .selectFrom('messages as m')
    .select('m.seq')
    .where('m.hook_id', '=', sql.ref<string>('awaited_channels.hook_id'))
    .where('m.lane', '=', sql.ref<string>('awaited_channels.channel_id'))
    .where('m.status', 'in', ['queued', 'discarded']);
  await transaction
    .deleteFrom('awaited_channels')
    .where('hook_id', 'in', [...byHook.keys()])
    .where((where) => where.not(where.exists(unsent)))
    .execute();
  const rows = [...byHook].flatMap(([hookId, ids]) =>
    ids.map((id) => ({ hook_id: hookId, channel_id: id })),
  );
  for (const some of inChunks(rows)) {
    await transaction
      .insertInto('awaited_channels')
      .values(some)
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
}

/** Gives these locked hooks their places where the bot has met them, and names the lanes to wake. */
export async function releaseMet(
  transaction: Sql,
  hookIds: string[],
  now: number,
): Promise<string[]> {
  const met = transaction.selectFrom('conversations').select('id');
  // First, so that a channel which is met between the two is not struck off unused.
  await transaction
    .deleteFrom('awaited_channels')
    .where('hook_id', 'in', hookIds)
    .where('channel_id', 'in', met)
    .execute();
  await transaction
    .updateTable('hooks')
    .set((hook) => ({
      conversation_id: hook.ref('declared_channel'),
      space_id: hook
        .selectFrom('conversations as c')
        .select('c.space_id')
        .whereRef('c.id', '=', 'hooks.declared_channel'),
      requeued_at: now,
    }))
    .where('id', 'in', hookIds)
    .where('declared_channel', 'in', met)
    .execute();
  const lanes = await transaction
    .selectFrom('hook_lanes as l')
    .innerJoin('hooks as h', 'h.id', 'l.hook_id')
    .select('l.lane')
    .where('h.id', 'in', hookIds)
    .where('h.backlog', '>', 0)
    .execute();
  return lanes.map(({ lane }) => lane);
}
