import { noticeCard } from '../../cards/notice.js';
import { isCardJob } from '../../model/job.js';
import { directAddressOf, keyIn, type HookKey } from '../../model/lane.js';
import type { Clock } from '../../runtime/clock.js';
import type { Vault } from '../../runtime/secrets.js';
import type { Sql } from '../database/tables.js';
import { uploadIdOf } from '../files.js';
import { KeyLanes } from './key-lanes.js';
import { copiesOf, rowOf } from './message-row.js';
import type { Outbox } from './outbox.js';
import type { QueuedMessage } from './queue.js';

/** Mentions people in their hook's channel, when Teams refuses their personal chats. */
export class StandIns {
  constructor(
    private readonly outbox: Outbox,
    private readonly vault: Vault,
    private readonly clock: Clock,
  ) {}

  /** Queues one for a personal copy. False for any other message. */
  async queueFor(message: QueuedMessage): Promise<boolean> {
    const address = directAddressOf(message.lane);
    if (!address || !isCardJob(message)) return false;
    const { memberOf: lane, person } = address;
    const { id, hookId, summary, key, threadKey, hint, urlLabels, matched, mode } = message;
    const routing = {
      hint,
      urlLabels,
      matched,
      alert: message.alertRef,
      editOnly: mode && true,
      quiet: mode === 'quiet-edit' || undefined,
    };

    await this.outbox.enqueueRows([hookId], async (transaction) => {
      // With a key it is an edit of the card that is there; without, that card is not shown twice.
      const isShort = !key && (await hasCopyIn(transaction, lane, message));
      const content = isShort
        ? { kind: 'card' as const, payload: JSON.stringify(noticeCard({ text: summary })) }
        : { kind: message.kind, payload: message.payload() };
      const notes = [`Teams refused the personal chat of ${person}.`];
      const draft = { ...content, hookId, lane, summary, notes, idempotencyKey: `stand-in ${id}` };
      const row = {
        ...rowOf(draft, this.vault, this.clock.now()),
        upload_id: isShort ? null : await uploadIdOf(transaction, id),
        key: key ? keyIn(lane, lane, key) : null,
        thread_key: threadKey ? keyIn(lane, lane, threadKey) : null,
        // As a replay of the same age, it cannot undo a later edit.
        created_at: message.createdAt,
        replays: 1,
      };
      const queued = await transaction
        .selectFrom('messages')
        .select('id')
        .where('hook_id', '=', hookId)
        .where('idempotency_key', '=', row.idempotency_key ?? '')
        .where('idempotency_key', 'is not', null)
        .execute();
      if (queued.length > 0) return [];
      if (hookId && row.key) await this.follow(transaction, { hookId, key: row.key }, lane);
      const own = { mention: [person], standsFor: message.postId ?? id };
      return copiesOf(row, [{ lane, routing: { ...routing, ...own } }], this.vault);
    });
    return true;
  }

  /** Later edits must reach the stand-in, also those that the personal chat does not refuse. */
  private async follow(transaction: Sql, key: HookKey, lane: string): Promise<void> {
    const keyLanes = await new KeyLanes(transaction, this.vault, this.clock).load([key]);
    keyLanes.addLanes(key, [lane]);
    await keyLanes.save();
  }
}

async function hasCopyIn(sql: Sql, lane: string, { postId }: QueuedMessage): Promise<boolean> {
  if (!postId) return false;
  const copies = await sql
    .selectFrom('messages')
    .select('lane')
    .where('post_id', '=', postId)
    .where('post_id', 'is not', null)
    .execute();
  return copies.some((copy) => copy.lane === lane);
}
