import { sql, type Expression, type Selectable, type SelectQueryBuilder } from 'kysely';
import type { Clock } from '../clock.js';
import type { Vault } from '../secrets.js';
import { countBacklog, lockHooks } from './backlog.js';
import { saveCard, type Placement, type PostedCard } from './cards.js';
import { saveDigest, type Digest } from './digests.js';

import type { MessageKind } from './outbox.js';
import { QUEUED } from './statuses.js';
import type { Sql, Tables } from './tables.js';
import { countTraffic } from './traffic.js';

/** No digest could hold a payload larger than this, so looking ahead does not load it. */
const LARGEST_PACKED_PAYLOAD = 32 * 1024;

export interface Progress extends Placement {
  /** How many of the message's parts Teams has taken. */
  sent: number;
}

export interface QueuedMessage {
  id: string;
  hookId: string | null;
  kind: MessageKind;
  payload: string;
  urgent: boolean;
  threadId: string | null;
  cardId: string | null;
  key: string | null;
  threadKey: string | null;
  attempts: number;
  replays: number;
  retryAt: number | null;
  /** How often it has been refused as too large. */
  shrinks: number;
  progress: Progress | null;
  createdAt: number;
  failingSince: number | null;
}

export interface UpcomingMessage extends QueuedMessage {
  /** A later message with the same key is queued. */
  isOutdated: boolean;
}

export interface Outcome {
  /** Why the messages failed; without it they were delivered. */
  error?: string;
  shownAs?: Tables['messages']['shown_as'];
  cards?: PostedCard[];
  digest?: Digest;
}

/** The way out of the queue: what a lane's owner reads and records. */
export class Queue {
  constructor(
    private readonly sql: Sql,
    private readonly vault: Vault,
    private readonly clock: Clock,
  ) {}

  async head(lane: string): Promise<QueuedMessage | undefined> {
    const row = await this.inOrder(lane, 1).selectAll('m').executeTakeFirst();
    return row && this.messageOf(row);
  }

  /** How many messages wait in the lane, counted no further than `atMost`. */
  async depth(lane: string, atMost: number): Promise<number> {
    return (await this.inOrder(lane, atMost).select('seq').execute()).length;
  }

  /** The next messages, up to the first large one. */
  async upcoming(lane: string, limit: number): Promise<UpcomingMessage[]> {
    const sizes = await this.inOrder(lane, limit)
      .select(['seq', sql<number>`length(payload)`.as('bytes')])
      .execute();
    const large = sizes.findIndex(({ bytes }) => bytes > LARGEST_PACKED_PAYLOAD);
    const small = sizes.slice(0, large === -1 ? limit : large).map(({ seq }) => seq);
    if (small.length === 0) return [];

    const rows = await this.sql
      .selectFrom('messages as m')
      .selectAll('m')
      .select((row) =>
        row
          .selectFrom('messages as newer')
          .select('newer.seq')
          .whereRef('newer.hook_id', '=', 'm.hook_id')
          .whereRef('newer.key', '=', 'm.key')
          .whereRef('newer.seq', '>', 'm.seq')
          .where('newer.status', '=', QUEUED)
          .limit(1)
          .as('newer_seq'),
      )
      .where('seq', 'in', small)
      .orderBy('priority')
      .orderBy('seq')
      .execute();
    return rows.map((row) => ({ ...this.messageOf(row), isOutdated: row.newer_seq !== null }));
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
      .where('settled_at', 'is', null)
      .execute();
  }

  /** Takes messages off the queue. */
  async settle(
    messages: QueuedMessage[],
    { error, shownAs = null, cards = [], digest }: Outcome,
  ): Promise<void> {
    const now = this.clock.now();
    await this.sql.transaction().execute(async (transaction) => {
      await lockHooks(
        transaction,
        messages.map(({ hookId }) => hookId),
      );
      const settled = await transaction
        .updateTable('messages')
        .set((row) => ({
          status: error === undefined ? 'delivered' : 'failed',
          attempts: row('attempts', '+', 1),
          settled_at: now,
          shown_as: shownAs,
          error: error ?? null,
        }))
        .where(
          'id',
          'in',
          messages.map(({ id }) => id),
        )
        .where('settled_at', 'is', null)
        .returning('hook_id')
        .execute();
      await countBacklog(
        transaction,
        settled.map((row) => row.hook_id),
        -1,
      );
      await countTraffic(
        transaction,
        settled.map((row) => row.hook_id),
        error === undefined ? 'delivered' : 'failed',
        now,
      );
      for (const card of cards) await saveCard(transaction, card);
      if (digest) await saveDigest(transaction, digest, now);
    });
  }

  /** All that waits, and since when the oldest head of a lane has. */
  async measure(): Promise<{ depth: number; oldestAt: number | undefined }> {
    const { depth } = await this.sql
      .selectFrom('hooks')
      .select(({ fn }) => fn.sum<number | null>('backlog').as('depth'))
      .executeTakeFirstOrThrow();
    const heads = await this.sql
      .selectFrom('lanes')
      .select((lane) => this.inOrder(lane.ref('lanes.id'), 1).select('created_at').as('at'))
      .where('due_at', 'is not', null)
      .execute();
    const times = heads.flatMap(({ at }) => at ?? []);
    return { depth: depth ?? 0, oldestAt: times.length > 0 ? Math.min(...times) : undefined };
  }

  private inOrder(
    lane: string | Expression<string>,
    limit: number,
  ): SelectQueryBuilder<Tables & { m: Tables['messages'] }, 'm', object> {
    return this.sql
      .selectFrom('messages as m')
      .where('lane', '=', lane)
      .where('status', '=', QUEUED)
      .orderBy('priority')
      .orderBy('seq')
      .limit(limit);
  }

  private messageOf(row: Selectable<Tables['messages']>): QueuedMessage {
    return {
      id: row.id,
      hookId: row.hook_id,
      kind: row.kind,
      payload: this.vault.open(row.payload),
      urgent: row.priority === 0,
      threadId: row.thread_id,
      cardId: row.card_id,
      key: row.key,
      threadKey: row.thread_key,
      attempts: row.attempts,
      replays: row.replays,
      retryAt: row.retry_at,
      shrinks: row.shrinks,
      progress: progressOf(row),
      createdAt: row.created_at,
      failingSince: row.failing_since,
    };
  }
}

function progressOf({ progress }: { progress: string | null }): Progress | null {
  return progress === null ? null : (JSON.parse(progress) as Progress);
}
