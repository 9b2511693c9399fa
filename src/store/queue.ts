import type { Clock } from '../clock.js';
import type { Vault } from '../secrets.js';
import { QUEUED } from './lanes.js';
import { countBacklog, type MessageKind } from './outbox.js';
import type { Sql } from './tables.js';

/** Where a message is in Teams. Teams sometimes accepts a part without naming its id. */
export interface Placement {
  threadId?: string;
  activityIds: (string | null)[];
}

export interface Progress extends Placement {
  /** How many of the message's parts Teams has taken. */
  sent: number;
}

export interface QueuedMessage {
  id: string;
  hookId: string | null;
  kind: MessageKind;
  summary: string;
  payload: string;
  threadId: string | null;
  attempts: number;
  progress: Progress | null;
  createdAt: number;
  failingSince: number | null;
}

/** The way out of the queue: what a lane's owner reads and records. */
export class Queue {
  constructor(
    private readonly sql: Sql,
    private readonly vault: Vault,
    private readonly clock: Clock,
  ) {}

  async head(lane: string): Promise<QueuedMessage | undefined> {
    const row = await this.sql
      .selectFrom('messages')
      .selectAll()
      .where('lane', '=', lane)
      .where('status', '=', QUEUED)
      .orderBy('priority')
      .orderBy('seq')
      .limit(1)
      .executeTakeFirst();
    return (
      row && {
        id: row.id,
        hookId: row.hook_id,
        kind: row.kind,
        summary: row.summary,
        payload: this.vault.open(row.payload),
        threadId: row.thread_id,
        attempts: row.attempts,
        progress: row.progress === null ? null : (JSON.parse(row.progress) as Progress),
        createdAt: row.created_at,
        failingSince: row.failing_since,
      }
    );
  }

  async saveProgress(id: string, progress: Progress): Promise<void> {
    await this.sql
      .updateTable('messages')
      .set({ progress: JSON.stringify(progress) })
      .where('id', '=', id)
      .execute();
  }

  /** Notes an attempt that will be repeated. */
  async postpone(message: QueuedMessage, error: string): Promise<void> {
    await this.sql
      .updateTable('messages')
      .set({
        attempts: message.attempts + 1,
        failing_since: message.failingSince ?? this.clock.now(),
        error,
      })
      .where('id', '=', message.id)
      .execute();
  }

  /** Takes messages off the queue as delivered, or as failed for the reason `error`. */
  async settle(messages: QueuedMessage[], error: string | null = null): Promise<void> {
    await this.sql.transaction().execute(async (transaction) => {
      const settled = await transaction
        .updateTable('messages')
        .set((row) => ({
          status: error === null ? 'delivered' : 'failed',
          attempts: row('attempts', '+', 1),
          settled_at: this.clock.now(),
          error,
        }))
        .where(
          'id',
          'in',
          messages.map(({ id }) => id),
        )
        .where('settled_at', 'is', null)
        .returning('hook_id as hookId')
        .execute();
      await countBacklog(transaction, settled, -1);
    });
  }
}
