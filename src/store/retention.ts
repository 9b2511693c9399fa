import { sql, type RawBuilder } from 'kysely';
import { DAY, type Clock } from '../clock.js';
import { count, MESSAGE_BYTES, withAccounts } from './accounts.js';
import { markedHooks } from './backlogs.js';
import type { MessageStatus } from './statuses.js';
import type { Sql, Tables } from './tables.js';
import { TRAFFIC_DAYS } from './traffic.js';

const BATCH = 500;
/** Between batches, so that senders get their turn at the database. */
const PAUSE = 20;
/** A failed or discarded message waits for someone to notice it. */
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
  const deletions = [
    () => deleteMessages(database, 'delivered', now - retention),
    () => deleteMessages(database, 'failed', now - FAILED_KEPT_LONGER * retention),
    () => deleteMessages(database, 'discarded', now - FAILED_KEPT_LONGER * retention),
    ...expired.map((rows) => () => deleteRows(database, ...rows)),
  ];
  for (const deleteBatch of deletions)
    while (!stopping.aborted && (await deleteBatch()) >= BATCH) await clock.sleep(PAUSE, stopping);
}

async function deleteRows(
  database: Sql,
  table: keyof Tables,
  key: string,
  condition: RawBuilder<unknown>,
): Promise<number> {
  const batch = sql`select ${sql.ref(key)} from ${sql.table(table)} where ${condition} limit ${BATCH}`;
  // The condition stands twice, since a row may change between the two.
  const deletion = sql`delete from ${sql.table(table)} where ${sql.ref(key)} in (${batch}) and ${condition}`;
  return Number((await deletion.execute(database)).numAffectedRows);
}

/** Leaves out hooks that have marks: their rows may be about to be replayed. */
async function deleteMessages(
  database: Sql,
  status: MessageStatus,
  before: number,
): Promise<number> {
  const isExpired = sql<boolean>`status = ${status} and settled_at < ${before}
    and coalesce(hook_id, '') not in ${markedHooks(database)}`;
  const batch = await database
    .selectFrom('messages')
    .select(['seq', 'hook_id'])
    .where(isExpired)
    .limit(BATCH)
    .execute();
  if (batch.length === 0) return 0;

  const [seqs, hookIds] = [batch.map(({ seq }) => seq), batch.map((row) => row.hook_id)];
  return database.transaction().execute((transaction) =>
    withAccounts(transaction, hookIds, async (accounts) => {
      const deleted = await transaction
        .deleteFrom('messages')
        .where('seq', 'in', seqs)
        .where(isExpired)
        .returning(['seq', 'hook_id', 'status', MESSAGE_BYTES.as('bytes')])
        .execute();
      for (const row of deleted) count(accounts.get(row.hook_id), row, -1);
      return deleted.length;
    }),
  );
}
