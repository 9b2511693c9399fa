import { sql, type RawBuilder } from 'kysely';
import type { Sql } from '../database/tables.js';
import { deleteBatchOf, type Deletion } from './deletion.js';

/** A hook keeps one card and one key for each kilobyte of its quota, and one digest for each 64. */
const QUOTA_FOR = { card: 1024, digest: 64 * 1024 };
/** Extracts the hook's id, a UUID, from the start of `key_lanes.id`. */
const HOOK_OF_KEY = sql<string>`substr(key_lanes.id, 1, 36)`;

/** Firing alerts and stored buttons need their cards, and are already limited by the quota. */
const IS_UNUSED_CARD = sql`
  not exists (select 1 from alerts where id = cards.alert_id and resolved = 0)
  and not exists (select 1 from actions where card_id = cards.id)`;

/**
 * Limits how many cards, digests and keys each hook keeps, deleting the oldest first. A limit on age
 * is not enough: these rows outlive their messages, and a storm can add 100 cards with each send.
 */
export async function excessCardDeletions(database: Sql, hookQuota: number): Promise<Deletion[]> {
  const mostCards = Math.floor(hookQuota / QUOTA_FOR.card);
  const mostDigests = Math.floor(hookQuota / QUOTA_FOR.digest);
  const cards = sql`select hook_id, updated_at from cards`;
  const keys = sql`select ${HOOK_OF_KEY} as hook_id, updated_at from key_lanes`;
  const digests = sql`select hook_id, max(updated_at) as updated_at from cards
    where digest_id is not null group by hook_id, digest_id`;

  const deletions: Deletion[] = [];
  const deleteCards = (condition: RawBuilder<unknown>): void =>
    void deletions.push(() =>
      deleteBatchOf(database, 'cards', 'id', sql`${condition} and ${IS_UNUSED_CARD}`),
    );
  for (const [hookId, time] of await cutoffs(database, cards, mostCards))
    deleteCards(sql`hook_id = ${hookId} and updated_at <= ${time}`);
  for (const [hookId, time] of await cutoffs(database, digests, mostDigests))
    deleteCards(sql`hook_id = ${hookId} and updated_at <= ${time} and digest_id is not null`);
  for (const [hookId, time] of await cutoffs(database, keys, mostCards)) {
    const isExcess = sql`${HOOK_OF_KEY} = ${hookId} and updated_at <= ${time} and id not in (
      select hook_id || ' ' || key from alerts where hook_id = ${hookId} and resolved = 0)`;
    deletions.push(() => deleteBatchOf(database, 'key_lanes', 'id', isExcess));
  }
  return deletions;
}

/** For each hook with more than `most` rows, returns the `updated_at` of its newest excess row. */
async function cutoffs(
  database: Sql,
  rows: RawBuilder<unknown>,
  most: number,
): Promise<Map<string, number>> {
  const crowded = sql<{ hook_id: string }>`
    select hook_id from (${rows}) as kept group by hook_id having count(*) > ${most}`;
  const times = new Map<string, number>();
  // Usually all hooks together are under the limit, which is much quicker to check.
  const beyond = sql`select 1 from (${rows}) as kept limit 1 offset ${most}`;
  if ((await beyond.execute(database)).rows.length === 0) return times;
  for (const { hook_id: hookId } of (await crowded.execute(database)).rows) {
    const newest = sql<{ updated_at: number }>`select updated_at from (${rows}) as kept
      where hook_id = ${hookId} order by updated_at desc limit 1 offset ${most}`;
    for (const row of (await newest.execute(database)).rows) times.set(hookId, row.updated_at);
  }
  return times;
}
