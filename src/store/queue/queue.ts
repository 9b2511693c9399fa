import { sql } from 'kysely';
import type { Alert } from '../../model/alert.js';
import { isCardJob, type Job } from '../../model/job.js';
import { merged } from '../../runtime/objects.js';
import { tryParseJson } from '../../text/json.js';
import { AlertStore } from '../alerts/alerts.js';
import type { CardLocation } from '../cards/cards.js';
import { updateRows } from '../database/rows.js';
import { Repository } from '../repository.js';
import { PAYLOAD_BYTES } from './accounts.js';
import { headsOf, selectPosts, type Head } from './heads.js';
import { jobOf, type StoredJob, type StoredRow } from './job-rows.js';
import { QUEUED } from './statuses.js';

export interface Progress extends CardLocation {
  /** How many of the message's parts Teams has taken. */
  sent: number;
}

/** A job that waits in the queue, with the state of its delivery. */
export type QueuedMessage<Any extends Job = Job> = StoredJob<Any> & DeliveryState;

interface DeliveryState {
  seq: number;
  /** The job's alert in its current state, which may have changed since the job was queued. */
  alert?: Alert;
  /** Decrypts on demand, so that a damaged payload fails only its own message and not the lane. */
  payload: () => string;
  /** The size of the payload. */
  bytes: number;
  attempts: number;
  replays: number;
  /** How often Teams has refused the message as too large. */
  shrinks: number;
  /** How many times in a row Teams has answered the message with 500. */
  serverErrors: number;
  /** How often a process has died while rendering the message. */
  interruptions: number;
  progress: Progress | null;
  createdAt: number;
  failingSince: number | null;
  /** A later message with the same key is queued. */
  isOutdated: boolean;
}

export interface Retry {
  at: number;
  error: string;
  failingSince: number | null;
  serverErrors: number;
  /** The error, such as a 429, applies to the whole lane, so no other post may overtake this one. */
  holdsLane: boolean;
}

/** The queries with which a lane's owner reads queued messages and records its attempts. */
export class Queue extends Repository {
  heads(lane: string): Promise<Head[]> {
    return headsOf(this.sql, lane);
  }

  /** Returns the `seq` and payload size of a hook's queued posts in a lane, starting at its head. */
  postsFrom({ lane, hookId, seq }: Head, limit: number): Promise<{ seq: number; bytes: number }[]> {
    return this.sql
      .selectFrom('messages')
      .select(['seq', PAYLOAD_BYTES.as('bytes')])
      .where(
        'seq',
        'in',
        selectPosts(this.sql, { lane, hookId: hookId ?? '', after: seq - 1 }, limit),
      )
      .orderBy('seq')
      .execute();
  }

  /** Loads messages in the order given, leaving out any that are no longer queued. */
  async load(seqs: number[]): Promise<QueuedMessage[]> {
    if (seqs.length === 0) return [];
    const rows = await this.sql
      .selectFrom('messages as m')
      .selectAll('m')
      .select((row) =>
        row
          .selectFrom('messages as newer')
          .select('newer.key')
          .whereRef('newer.hook_id', '=', 'm.hook_id')
          .where('newer.status', '=', QUEUED)
          .where('newer.key', 'is not', null)
          // Compared as a pair, so that the planner must use the partial index on queued keys.
          .where(sql<boolean>`(newer.key, newer.seq) > (m.key, m.seq)`)
          .orderBy('newer.key')
          .orderBy('newer.seq')
          .limit(1)
          .as('next_key'),
      )
      .where('seq', 'in', seqs)
      .execute();
    const queued = new Map(
      rows.filter(({ status }) => status === 'queued').map((row) => [row.seq, this.messageOf(row)]),
    );
    const messages = seqs.flatMap((seq) => queued.get(seq) ?? []);
    const alertIdOf = (message: QueuedMessage): string | undefined =>
      isCardJob(message) ? message.alertRef?.id : undefined;
    const store = new AlertStore(this.sql, this.vault, this.clock);
    const alerts = await store.list(messages.flatMap((message) => alertIdOf(message) ?? []));
    for (const message of messages)
      message.alert = alerts.find(({ id }) => id === alertIdOf(message));
    return messages;
  }

  async setInterruptions(seq: number, interruptions: number): Promise<void> {
    await updateRows(this.sql, 'messages', { seq }).set({ interruptions });
  }

  async saveProgress(id: string, progress: Progress): Promise<void> {
    await updateRows(this.sql, 'messages', { id }).set({ progress: JSON.stringify(progress) });
  }

  /** Restarts a message with smaller parts, which will overwrite any parts that Teams already has. */
  async shrink({ id, shrinks, progress }: QueuedMessage): Promise<void> {
    await updateRows(this.sql, 'messages', { id }).set({
      shrinks: shrinks + 1,
      progress: progress && JSON.stringify({ ...progress, sent: 0 }),
    });
  }

  /** Records a failed attempt, and when to retry. */
  async postpone(message: QueuedMessage, retry: Retry): Promise<void> {
    await this.sql
      .updateTable('messages')
      .set({
        attempts: message.attempts + 1,
        tried_at: this.clock.now(),
        retry_at: retry.at,
        failing_since: retry.failingSince,
        server_errors: retry.serverErrors,
        holds_lane: Number(retry.holdsLane),
        error: this.vault.sealText(retry.error),
      })
      .where('id', '=', message.id)
      .where('settled_at', 'is', null)
      .execute();
  }

  /** For metrics: the hooks' total backlog, and when the oldest sendable message was queued. */
  async measure(): Promise<{ depth: number; oldestAt: number | undefined }> {
    const { depth } = await this.sql
      .selectFrom('hooks')
      .select(({ fn }) => fn.sum<number | null>('backlog').as('depth'))
      .executeTakeFirstOrThrow();
    const times = (await headsOf(this.sql)).map(({ createdAt }) => createdAt);
    return { depth: depth ?? 0, oldestAt: times.length > 0 ? Math.min(...times) : undefined };
  }

  private messageOf(row: StoredRow & { next_key: string | null }): QueuedMessage {
    // Throws if this replica lacks the encryption key, so the message waits and does not fail.
    this.vault.checkKeyOf(row.payload);
    let payload: string | undefined;
    return merged(jobOf(row, this.vault), {
      seq: row.seq,
      payload: () => (payload ??= this.vault.open(row.payload)),
      bytes: row.payload.length,
      attempts: row.attempts,
      replays: row.replays,
      shrinks: row.shrinks,
      serverErrors: row.server_errors,
      interruptions: row.interruptions,
      progress: row.progress ? ((tryParseJson(row.progress) ?? null) as Progress | null) : null,
      createdAt: row.created_at,
      failingSince: row.failing_since,
      isOutdated: row.key !== null && row.next_key === row.key,
    });
  }
}
