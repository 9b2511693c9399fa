import { sql } from 'kysely';
import type { Sql } from '../database/tables.js';
import { deleteBatchOf, type Deletion } from './deletion.js';

/** Sets `found_gone_at`, from which retention counts, on gone places. Clears it on revived ones. */
export async function noteGonePlaces(database: Sql, now: number): Promise<void> {
  for (const table of ['spaces', 'conversations'] as const) {
    await database
      .updateTable(table)
      .set({
        found_gone_at: sql`case when gone_reason is not null then cast(${now} as bigint) end`,
      })
      .where(sql<boolean>`(gone_reason is null) != (found_gone_at is null)`)
      .execute();
  }
}

/** A gone place is kept while a hook, route or message refers to it, to explain why posts fail. */
export function gonePlaceDeletions(database: Sql, before: number): Deletion[] {
  const isLongGone = sql`gone_reason is not null and found_gone_at < ${before}`;
  const isUnusedConversation = sql`
    (${isLongGone} or space_id in (select id from spaces where ${isLongGone}))
    and not exists (select 1 from hooks where conversation_id = conversations.id)
    and not exists (select 1 from hook_lanes where lane = conversations.id)
    and not exists (select 1 from lanes where lanes.id = conversations.id)
    and not exists (select 1 from hook_routes where replace(routes, conversations.id, '') != routes)`;
  const isUnusedSpace = sql`${isLongGone}
    and not exists (select 1 from conversations where space_id = spaces.id)
    and not exists (select 1 from hooks where space_id = spaces.id)`;
  const isOfNoSpace = sql`not exists (select 1 from spaces where id = acquaintances.space_id)`;
  return [
    () => deleteBatchOf(database, 'conversations', 'id', isUnusedConversation),
    () => deleteBatchOf(database, 'spaces', 'id', isUnusedSpace),
    () => deleteBatchOf(database, 'acquaintances', 'user_id', isOfNoSpace),
  ];
}
