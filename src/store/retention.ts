import { sql, type RawBuilder } from 'kysely';
import { DAY, type Clock } from '../clock.js';
import type { Sql, Tables } from './tables.js';
import { TRAFFIC_DAYS } from './traffic.js';

const BATCH = 500;
/** Between batches, so that senders get their turn at the database. */
const PAUSE = 20;
/** A failed message waits for someone to notice it. */
const FAILED_KEPT_LONGER = 3;

export interface Retention {
  /** In milliseconds, as is `buttonLifetime`. */
  retention: number;
  buttonLifetime: number;
}

/** Deletes what is past its time, in small batches. What is still queued is never touched. */
export async function prune(
  database: Sql,
  { retention, buttonLifetime }: Retention,
  clock: Clock,
  stopping: AbortSignal,
): Promise<void> {
  const now = clock.now();
  // A card and its clicks outlive its buttons: replacement and single use depend on them.
  const cardsBefore = now - Math.max(retention, buttonLifetime);
  const expired: [table: keyof Tables, key: string, condition: RawBuilder<unknown>][] = [
    ['messages', 'seq', sql`status = 'delivered' and settled_at < ${now - retention}`],
    [
      'messages',
      'seq',
      sql`status = 'failed' and settled_at < ${now - FAILED_KEPT_LONGER * retention}`,
    ],
    ['cards', 'id', sql`updated_at < ${cardsBefore}`],
    ['digests', 'id', sql`updated_at < ${cardsBefore}`],
    ['actions', 'id', sql`expires_at < ${now}`],
    ['clicks', 'id', sql`clicked_at < ${cardsBefore}`],
    ['traffic', 'hook_id', sql`day < ${Math.floor(now / DAY) - TRAFFIC_DAYS}`],
    ['seen_activities', 'key', sql`expires_at < ${now}`],
    ['replicas', 'id', sql`alive_until < ${now - DAY}`],
    ['hook_tokens', 'hash', sql`expires_at < ${now}`],
    [
      'hooks',
      'id',
      sql`live_name is null and not exists (select 1 from messages where hook_id = hooks.id) and not exists (select 1 from hook_tokens where hook_id = hooks.id)`,
    ],
  ];
  for (const [table, key, condition] of expired) {
    const batch = sql`select ${sql.ref(key)} from ${sql.table(table)} where ${condition} limit ${BATCH}`;
    // The condition stands twice, since a message may be replayed between the two.
    const deletion = sql`delete from ${sql.table(table)} where ${sql.ref(key)} in (${batch}) and ${condition}`;
    while (
      !stopping.aborted &&
      Number((await deletion.execute(database)).numAffectedRows) >= BATCH
    ) {
      await clock.sleep(PAUSE, stopping);
    }
  }
}
