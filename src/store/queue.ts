import type { Clock } from '../clock.js';
import type { Vault } from '../secrets.js';
import { saveCard, type Placement, type PostedCard } from './cards.js';
import { QUEUED } from './lanes.js';
import { countBacklog, type MessageKind } from './outbox.js';
import type { Sql } from './tables.js';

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
  urgent: boolean;
  cardId: string | null;
  key: string | null;
  threadKey: string | null;
  attempts: number;
  retryAt: number | null;
  /** How often it has been refused as too large. */
  shrinks: number;
  progress: Progress | null;
  createdAt: number;
  failingSince: number | null;
}

export interface Outcome {
  /** Why the messages failed; without it they were delivered. */
  error?: string | null;
  cards?: PostedCard[];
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
        urgent: row.priority === 0,
        cardId: row.card_id,
        key: row.key,
        threadKey: row.thread_key,
        attempts: row.attempts,
        retryAt: row.retry_at,
        shrinks: row.shrinks,
        progress: progressOf(row),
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

  /** Starts a message again with smaller parts, which replace any that Teams already has. */
  async shrink(id: string): Promise<void> {
    const row = await this.sql
      .updateTable('messages')
      .set((message) => ({ shrinks: message('shrinks', '+', 1) }))
      .where('id', '=', id)
      .returning('progress')
      .executeTakeFirstOrThrow();
    const progress = progressOf(row);
    if (progress) await this.saveProgress(id, { ...progress, sent: 0 });
  }

  /** Notes an attempt that will be repeated. */
  async postpone(message: QueuedMessage, error: string, retryAt: number): Promise<void> {
    await this.sql
      .updateTable('messages')
      .set({
        attempts: message.attempts + 1,
        retry_at: retryAt,
        failing_since: message.failingSince ?? this.clock.now(),
        error,
      })
      .where('id', '=', message.id)
      .execute();
  }

  /** Takes messages off the queue. */
  async settle(messages: QueuedMessage[], { error = null, cards = [] }: Outcome): Promise<void> {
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
      await countBacklog(
        transaction,
        settled.map(({ hookId }) => hookId),
        -1,
      );
      for (const card of cards) await saveCard(transaction, card);
    });
  }
}

function progressOf({ progress }: { progress: string | null }): Progress | null {
  return progress === null ? null : (JSON.parse(progress) as Progress);
}
