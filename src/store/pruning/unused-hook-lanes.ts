import { sql, type SelectQueryBuilder } from 'kysely';
import { directLane } from '../../model/lane.js';
import type { Sql, Tables } from '../database/tables.js';
import { withLockedHooks } from '../queue/accounts.js';
import type { Deletion } from './deletion.js';

/** Larger than other batches, because each batch scans its hook's unsent messages. */
const BATCH = 5000;
const ANY_DIRECT_LANE = directLane({ person: '%', memberOf: '%' });

/**
 * Deletes the `hook_lanes` rows of lanes that a hook no longer posts to. A label can name a person,
 * so a sender could otherwise add lanes without limit. Queueing a message adds its lane's row again.
 */
export async function unusedHookLaneDeletions(
  database: Sql,
  servedBefore: number,
): Promise<Deletion[]> {
  const hooks = await staleLanes(database, servedBefore).select('h.id').distinct().execute();
  return hooks.map(({ id }) => async () => {
    if ((await unusedLanes(database, id, servedBefore).limit(1).execute()).length === 0) return 0;
    // Queueing takes the same lock, so no message can enter a lane whose row is being deleted.
    return withLockedHooks(database, [id], async (transaction) => {
      const { numDeletedRows } = await transaction
        .deleteFrom('hook_lanes')
        .where('hook_id', '=', id)
        .where('lane', 'in', unusedLanes(transaction, id, servedBefore).limit(BATCH))
        .executeTakeFirstOrThrow();
      return Number(numDeletedRows);
    });
  });
}

type Lanes<Row> = SelectQueryBuilder<
  Tables & { l: Tables['hook_lanes']; h: Tables['hooks'] },
  'l' | 'h',
  Row
>;

/**
 * Selects lanes that have not been served lately. A hook's own lane is kept, because nothing would
 * add it again. So are the channels of a hook with a firing alert, for the `alerts` command.
 */
function staleLanes(database: Sql, servedBefore: number): Lanes<object> {
  return database
    .selectFrom('hook_lanes as l')
    .innerJoin('hooks as h', 'h.id', 'l.hook_id')
    .where('l.served_at', '<', servedBefore)
    .where(sql<boolean>`l.lane not in (h.id, coalesce(h.conversation_id, h.declared_channel, ''))`)
    .where(
      sql<boolean>`(l.lane like ${ANY_DIRECT_LANE}
        or not exists (select 1 from alerts where hook_id = h.id and resolved = 0))`,
    );
}

/** A retry queues failed and discarded messages again, so their lanes are still in use. */
function unusedLanes(database: Sql, hookId: string, servedBefore: number): Lanes<{ lane: string }> {
  const used = database
    .selectFrom('messages')
    .select('messages.lane')
    .distinct()
    .where('messages.hook_id', '=', hookId)
    .where('status', 'in', ['queued', 'failed', 'discarded']);
  return staleLanes(database, servedBefore)
    .select('l.lane')
    .where('l.hook_id', '=', hookId)
    .where('l.lane', 'not in', used);
}
