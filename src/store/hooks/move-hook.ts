import { sql, type RawBuilder } from 'kysely';
import { directAddressOf, directLane, keyIn } from '../../model/lane.js';
import { sha256 } from '../../runtime/secrets.js';
import { updateRows } from '../database/rows.js';
import type { Sql } from '../database/tables.js';
import { lanesOf, recordHookLanes } from '../queue/hook-lanes.js';
import { Directory } from './directory.js';

const KEY_LENGTH = sha256('').length;

interface Move {
  hookId: string;
  from: string;
  to: string;
}

/**
 * Prepares a locked hook for another channel. The old channel still gets its queued posts and the
 * edits of its cards. If the bot can no longer post there, these go to the new channel instead.
 */
export async function moveHook(transaction: Sql, move: Move): Promise<void> {
  const { hookId, from, to } = move;
  await updateRows(transaction, 'hooks', { id: hookId }).set({
    conversation_id: null,
    space_id: null,
    fans_out: 1,
  });
  await swapKeys(transaction, move);
  if (await canPostIn(transaction, from)) return;

  for (const lane of await lanesOf(transaction, hookId)) {
    const address = directAddressOf(lane);
    if ((address?.memberOf ?? lane) !== from) continue;
    const next = address ? directLane({ ...address, memberOf: to }) : to;
    await recordHookLanes(transaction, [{ lane: next, hook_id: hookId }]);
    await transaction
      .updateTable('messages')
      .set({ lane: next, progress: null })
      .set({ key: keyFor('key', next, to), thread_key: keyFor('thread_key', next, to) })
      .where('hook_id', '=', hookId)
      .where('lane', '=', lane)
      .where('status', '!=', 'delivered')
      .execute();
  }
  await transaction
    .updateTable('key_lanes')
    .set({ lanes: sql`replace(lanes, ${from}, ${to})` })
    .where('id', 'like', `${hookId} %`)
    .execute();
}

/** Rewrites the stored keys, which have a suffix in every lane except the hook's own (see `keyIn`). */
async function swapKeys(transaction: Sql, { hookId, from, to }: Move): Promise<void> {
  const keys = [
    ['cards', 'key'],
    ['messages', 'key'],
    ['messages', 'thread_key'],
  ] as const;
  for (const [table, column] of keys) {
    // One lane at a time, because the unique index on cards' keys is checked row by row.
    for (const lane of [from, to]) {
      await sql`update ${sql.table(table)} set ${sql.ref(column)} = ${keyFor(column, lane, to)}
        where hook_id = ${hookId} and ${sql.ref(column)} = ${keyFor(column, lane, from)}`.execute(
        transaction,
      );
    }
  }
}

/** The SQL equivalent of `keyIn`, applied to a column. */
function keyFor(column: string, lane: string, ownLane: string): RawBuilder<string | null> {
  return sql`(substr(${sql.ref(column)}, 1, ${sql.lit(KEY_LENGTH)}) || ${keyIn(lane, ownLane, '')})`;
}

async function canPostIn(transaction: Sql, id: string): Promise<boolean> {
  const place = await new Directory(transaction).place(id);
  return place?.goneReason === null;
}
