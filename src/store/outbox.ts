import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import type { Clock } from '../clock.js';
import type { Vault } from '../secrets.js';
import { batched } from './batched.js';
import type { Lanes } from './lanes.js';
import type { Sql, Tables } from './tables.js';

export type MessageKind = Tables['messages']['kind'];

export interface NewMessage {
  hookId: string | null;
  lane: string;
  kind: MessageKind;
  summary: string;
  payload: string;
  /** The conversation id of the thread that it goes into. */
  threadId?: string;
}

/** The way into the queue. */
export class Outbox {
  /** Resolves to the message's id once it is on disk. Concurrent calls share one commit. */
  readonly enqueue = batched((messages: NewMessage[]) => this.commit(messages));

  constructor(
    private readonly sql: Sql,
    private readonly lanes: Lanes,
    private readonly vault: Vault,
    private readonly clock: Clock,
  ) {}

  private async commit(messages: NewMessage[]): Promise<string[]> {
    const now = this.clock.now();
    const rows = messages.map((message) => ({
      id: timeOrderedId(now),
      hook_id: message.hookId,
      lane: message.lane,
      kind: message.kind,
      priority: message.hookId === null ? 0 : 1,
      status: 'queued' as const,
      summary: message.summary,
      payload: this.vault.seal(message.payload),
      thread_id: message.threadId ?? null,
      created_at: now,
    }));
    await this.lanes.filling(async (transaction) => {
      await countBacklog(transaction, messages, 1);
      await transaction.insertInto('messages').values(rows).execute();
      return messages.map((message) => message.lane);
    });
    return rows.map((row) => row.id);
  }
}

/** Moves each message's hook's backlog by `step`. Hooks are locked in id order against deadlock. */
export async function countBacklog(
  transaction: Sql,
  messages: { hookId: string | null }[],
  step: 1 | -1,
): Promise<void> {
  const changes = new Map<string, number>();
  for (const { hookId } of messages)
    if (hookId) changes.set(hookId, (changes.get(hookId) ?? 0) + step);
  for (const id of [...changes.keys()].sort()) {
    await transaction
      .updateTable('hooks')
      .set({ backlog: sql`backlog + ${changes.get(id)}` })
      .where('id', '=', id)
      .execute();
  }
}

/** A version 7 UUID: neighbours in time are neighbours in the index, however large it grows. */
function timeOrderedId(now: number): string {
  const time = Math.floor(now).toString(16).padStart(12, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-7${randomUUID().slice(15)}`;
}
