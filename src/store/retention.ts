import { sql, type RawBuilder, type SelectQueryBuilder } from 'kysely';
import type { MessageStatus } from '../model/message.js';
import { DAY, HOUR, type Clock } from '../runtime/clock.js';
import { MEGABYTE } from '../runtime/limits.js';
import { leadingWithin } from './database/batched.js';
import type { Sql, Tables } from './database/tables.js';
import { deleteUpload, releaseFiles } from './files.js';
import { isExpiredEntry } from './hooks/audit.js';
import { TRAFFIC_DAYS } from './hooks/traffic.js';
import { BATCH, deleteBatchOf, type Deletion } from './pruning/deletion.js';
import { excessCardDeletions } from './pruning/excess-cards.js';
import { gonePlaceDeletions, noteGonePlaces } from './pruning/gone-places.js';
import { oldAlertDeletions } from './pruning/old-alerts.js';
import { unusedHookLaneDeletions } from './pruning/unused-hook-lanes.js';
import { addToAccount, MESSAGE_BYTES, PAYLOAD_BYTES, withLockedHooks } from './queue/accounts.js';
import { markedHooks } from './queue/backlogs.js';
import { KEY_LANES_SLACK } from './queue/key-lanes.js';
import { forgetOldMessages } from './seen-activities.js';

const BATCH_BYTES = 16 * MEGABYTE;
const FILE_BYTES = sql`(select cast(coalesce(sum(bytes), 0) as integer) from files where upload_id = messages.upload_id)`;
/** The pause between batches, which gives senders their turn at the database. */
const PAUSE = 20;
/** Failed and discarded messages are kept this many times longer, so that someone can retry them. */
const FAILED_KEPT_LONGER = 3;
/** Twice the longest window of any rate limit. */
const BUDGETS_KEPT = 2 * HOUR;
const GONE_PLACES_KEPT = 90 * DAY;

export interface Retention {
  /** In milliseconds, as is `buttonLifetime`. */
  retention: number;
  buttonLifetime: number;
  /** In bytes. */
  hookQuota: number;
}

/**
 * Deletes the rows whose retention has ended, in small batches. It never deletes a queued message.
 * docs/operations.md gives the rule for each table.
 */
export async function prune(
  database: Sql,
  { retention, buttonLifetime, hookQuota }: Retention,
  clock: Clock,
  stopping: AbortSignal,
): Promise<void> {
  const now = clock.now();
  // A card and its clicks outlive its buttons: replacement and single use depend on them.
  const cardsBefore = now - Math.max(retention, buttonLifetime);
  // A hook from hookline.yaml may be declared again, and then continues its audit trail.
  const isForgottenHook = sql`live_name is null
    and not exists (select 1 from messages where hook_id = hooks.id)
    and not exists (select 1 from hook_tokens where hook_id = hooks.id)
    and (token_env is null or not exists (select 1 from audit where hook_id = hooks.id))`;
  const expired: [table: keyof Tables, key: string, condition: RawBuilder<unknown>][] = [
    ['cards', 'id', sql`updated_at < ${cardsBefore}`],
    // A digest is read only when one of its cards is edited.
    ['digests', 'id', sql`not exists (select 1 from cards where digest_id = digests.id)`],
    ['key_lanes', 'id', sql`updated_at < ${cardsBefore - KEY_LANES_SLACK}`],
    // A question's timeout finds the cards to refresh through their buttons, so those stay a day longer.
    ['actions', 'id', sql`expires_at < ${now} and (asked_in is null or expires_at < ${now - DAY})`],
    ['clicks', 'id', sql`clicked_at < ${cardsBefore}`],
    ['answers', 'id', sql`answered_at < ${cardsBefore}`],
    ['traffic', 'hook_id', sql`day < ${Math.floor(now / DAY) - TRAFFIC_DAYS}`],
    ['audit', 'seq', isExpiredEntry(now)],
    ['refusals', 'id', sql`last_at < ${now - FAILED_KEPT_LONGER * retention}`],
    ['seen_activities', 'key', sql`expires_at < ${now}`],
    ['replicas', 'id', sql`alive_until < ${now - DAY}`],
    ['uptimes', 'id', sql`until < ${now - DAY}`],
    ['hook_tokens', 'hash', sql`expires_at < ${now}`],
    ['budgets', 'id', sql`coalesce(last_sent_at, 0) < ${now - BUDGETS_KEPT}`],
    // An idle lane's row is inserted again when a message is queued.
    ['lanes', 'id', sql`due_at is null and owner is null`],
    ['hooks', 'id', isForgottenHook],
    ['awaited_channels', 'hook_id', sql`hook_id not in (select id from hooks)`],
    ['hook_routes', 'hook_id', sql`hook_id not in (select id from hooks)`],
    ['hook_lanes', 'hook_id', sql`hook_id not in (select id from hooks)`],
    ['feeds', 'hook_id', sql`hook_id not in (select id from hooks where live_name is not null)`],
    ['timers', 'id', sql`hook_id not in (select id from hooks)`],
  ];
  const settledBefore = (status: MessageStatus, time: number) => () =>
    deleteMessages(database, sql`status = ${status} and settled_at < ${time}`);
  await noteGonePlaces(database, Math.floor(now));
  const deletions = [
    settledBefore('delivered', now - retention),
    settledBefore('dropped', now - retention),
    settledBefore('failed', now - FAILED_KEPT_LONGER * retention),
    settledBefore('discarded', now - FAILED_KEPT_LONGER * retention),
    ...oldAlertDeletions(database, {
      endedMembers: now - DAY,
      resolved: now - retention,
      firing: cardsBefore,
    }),
    ...(await excessCardDeletions(database, hookQuota)),
    ...expired.map((rows) => () => deleteBatchOf(database, ...rows)),
    () => forgetOldMessages(database, now),
  ];
  for (const deleteBatch of deletions) await inBatches(deleteBatch, clock, stopping);
  // These come last, because the messages and alerts that were deleted above referred to them.
  for (const deleteBatch of [
    ...(await unusedHookLaneDeletions(database, now - HOUR)),
    ...gonePlaceDeletions(database, now - GONE_PLACES_KEPT),
  ])
    await inBatches(deleteBatch, clock, stopping);
}

/**
 * Deletes the files and discarded messages of removed hooks that have no backlog, since nobody can
 * read or retry them. If the disk is short of room, their other messages are deleted too. A hook from
 * hookline.yaml may be declared again, so it loses nothing early unless the disk is short.
 */
export async function pruneRemovedHooks(
  database: Sql,
  isDiskShort: boolean,
  clock: Clock,
  stopping: AbortSignal,
): Promise<void> {
  await inBatches(() => deleteRemovedUpload(database, isDiskShort), clock, stopping);
  const hooks = await emptiedHooks(database, isDiskShort)
    .where(isDiskShort ? 'stored_bytes' : 'discarded', '>', 0)
    .execute();
  const isUnwanted = isDiskShort ? sql`status != 'queued'` : sql`status = 'discarded'`;
  for (const { id } of hooks) {
    const deleteBatch = (): Promise<number> =>
      deleteMessages(database, sql`hook_id = ${id} and ${isUnwanted}`);
    await inBatches(deleteBatch, clock, stopping);
  }
}

function emptiedHooks(
  database: Sql,
  withDeclared: boolean,
): SelectQueryBuilder<Tables, 'hooks', { id: string }> {
  const hooks = database
    .selectFrom('hooks')
    .select('id')
    .where('live_name', 'is', null)
    .where('backlog', '=', 0);
  return withDeclared ? hooks : hooks.where('token_env', 'is', null);
}

async function deleteRemovedUpload(database: Sql, isDiskShort: boolean): Promise<number> {
  const emptied = emptiedHooks(database, isDiskShort);
  const file = await database
    .selectFrom('files')
    .select(['upload_id', 'hook_id'])
    .where('hook_id', 'in', emptied)
    .limit(1)
    .executeTakeFirst();
  if (!file) return 0;
  await withLockedHooks(database, [file.hook_id], (transaction, accounts) =>
    deleteUpload(transaction, accounts, file.upload_id),
  );
  return 1;
}

async function inBatches(
  deleteBatch: Deletion,
  clock: Clock,
  stopping: AbortSignal,
): Promise<void> {
  while (!stopping.aborted && (await deleteBatch()) > 0) await clock.sleep(PAUSE, stopping);
  // SQLite answers without I/O, so a run of searches that find nothing would hold up intake.
  await new Promise(setImmediate);
}

/** Skips hooks whose retry or discard is still being applied, since a retry may queue these messages again. */
async function deleteMessages(database: Sql, condition: RawBuilder<unknown>): Promise<number> {
  const isExpired = sql<boolean>`${condition} and coalesce(hook_id, '') not in ${markedHooks(database)}`;
  const found = await database
    .selectFrom('messages')
    .select(['seq', 'hook_id', sql<number>`${PAYLOAD_BYTES} + ${FILE_BYTES}`.as('bytes')])
    .where(isExpired)
    .limit(BATCH)
    .execute();
  const batch = leadingWithin(found, BATCH_BYTES, ({ bytes }) => bytes);
  if (batch.length === 0) return 0;

  const [seqs, hookIds] = [batch.map(({ seq }) => seq), batch.map((row) => row.hook_id)];
  return withLockedHooks(database, hookIds, async (transaction, accounts) => {
    const deleted = await transaction
      .deleteFrom('messages')
      .where('seq', 'in', seqs)
      .where(isExpired)
      .returning(['seq', 'hook_id', 'status', 'upload_id', MESSAGE_BYTES.as('bytes')])
      .execute();
    for (const row of deleted) addToAccount(accounts.get(row.hook_id), row, -1);
    await releaseFiles(transaction, accounts, deleted);
    return deleted.length;
  });
}
