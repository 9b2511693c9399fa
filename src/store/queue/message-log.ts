import type { CardJob, Job } from '../../model/job.js';
import type { MessageKind, MessageStatus, PayloadKind } from '../../model/message.js';
import { unlessDamaged } from '../../runtime/secrets.js';
import { rowsOf } from '../database/rows.js';
import type { Tables } from '../database/tables.js';
import { Repository } from '../repository.js';
import { jobOf, textsOf, type StoredJob, type StoredRow } from './job-rows.js';
import { rangesOf, selectRange, statusOf, type Marks, type Range } from './statuses.js';

export interface LoggedMessage {
  seq: number;
  id: string;
  /** The id of the post's first copy, if the post has several. */
  postId: string | null;
  lane: string;
  kind: MessageKind;
  status: MessageStatus;
  summary: string;
  shownAs: Tables['messages']['shown_as'];
  attempts: number;
  error: string | null;
  /** One note on each line. */
  notes: string | null;
  createdAt: number;
  settledAt: number | null;
}

export interface OpenedMessage extends LoggedMessage {
  payload: string;
  job: StoredJob;
}

export interface LogQuery {
  limit: number;
  /** Only messages older than the one with this `seq`. */
  before?: number;
  status?: MessageStatus;
}

const COLUMNS = [
  'seq',
  'id',
  'post_id',
  'lane',
  'kind',
  'status',
  'summary',
  'shown_as',
  'attempts',
  'error',
  'notes',
  'created_at',
  'settled_at',
] as const;

/** A hook's log: its messages, and what became of each. */
export class MessageLog extends Repository {
  async get(hookId: string, id: string): Promise<OpenedMessage | undefined> {
    const row = await rowsOf(this.sql, 'messages', { hook_id: hookId, id })
      .selectAll()
      .executeTakeFirst();
    if (!row) return undefined;
    return {
      ...this.logged(await this.marksOf(hookId), row),
      payload: this.vault.open(row.payload),
      job: jobOf(row, this.vault),
    };
  }

  /** The payload of a post, for rendering it again. Undefined if it is deleted or damaged. */
  async contentOf(id: string): Promise<Pick<CardJob, 'kind' | 'payload' | 'uploadId'> | undefined> {
    const row = await rowsOf(this.sql, 'messages', { id })
      .select(['kind', 'payload', 'upload_id'])
      .$narrowType<{ kind: PayloadKind }>()
      .executeTakeFirst();
    const payload = row && unlessDamaged(() => this.vault.open(row.payload));
    return payload ? { kind: row.kind, payload, uploadId: row.upload_id ?? undefined } : undefined;
  }

  /** The ids of the stored messages that these jobs would repeat, by `${hookId} ${idempotencyKey}`. */
  async findRepeats(jobs: Pick<Job, 'hookId' | 'idempotencyKey'>[]): Promise<Map<string, string>> {
    const keyed = jobs.filter(({ idempotencyKey }) => idempotencyKey);
    if (keyed.length === 0) return new Map();
    const earlier = await rowsOf(this.sql, 'messages', {
      hook_id: [...new Set(keyed.map(({ hookId }) => hookId))],
      idempotency_key: keyed.map(({ idempotencyKey = '' }) => idempotencyKey),
    })
      .select(['id', 'hook_id as hookId', 'idempotency_key as key'])
      .where('idempotency_key', 'is not', null)
      .execute();
    return new Map(earlier.map(({ id, hookId, key }) => [`${hookId ?? ''} ${key ?? ''}`, id]));
  }

  /** Returns the message with this id first, and then the other copies of its post. */
  async copies(hookId: string, id: string): Promise<LoggedMessage[]> {
    const own = await rowsOf(this.sql, 'messages', { hook_id: hookId, id })
      .select(COLUMNS)
      .execute();
    const postId = own[0]?.post_id;
    // The hook is left out of this query, or an engine may choose the index of all its messages.
    const all = postId
      ? await rowsOf(this.sql, 'messages', { post_id: postId }).select(COLUMNS).execute()
      : [];
    const others = all.filter((row) => row.id !== id).sort((a, b) => a.seq - b.seq);
    const marks = await this.marksOf(hookId);
    return [...own, ...others].map((row) => this.logged(marks, row));
  }

  /** Newest first. */
  async list(
    hookId: string,
    { limit, before = Infinity, status }: LogQuery,
  ): Promise<LoggedMessage[]> {
    const marks = await this.marksOf(hookId);
    const found = new Map<number, LoggedMessage>();
    // A row may be swept or settled between two queries. Reading unswept ranges first misses none.
    const isSwept = (range: Range & { status: MessageStatus }): number =>
      Number(range.stored === range.status);
    for (const range of rangesOf(marks).sort((a, b) => isSwept(a) - isSwept(b))) {
      if (range.status !== (status ?? range.status)) continue;
      const page = { ...range, through: Math.min(range.through, before - 1) };
      const rows = await selectRange(this.sql, page, 'desc').select(COLUMNS).limit(limit).execute();
      for (const row of rows) found.set(row.seq, this.logged(marks, row));
    }
    return [...found.values()].sort((a, b) => b.seq - a.seq).slice(0, limit);
  }

  private logged(marks: Marks, row: Pick<StoredRow, (typeof COLUMNS)[number]>): LoggedMessage {
    const { seq, id, lane, kind } = row;
    // A retry or a discard shows at once, before the sweep has rewritten the row.
    const status = statusOf(row, marks);
    const isReplayed = status === 'queued' && row.status !== 'queued';
    return {
      seq,
      id,
      postId: row.post_id,
      lane,
      kind,
      status,
      ...textsOf(row, this.vault),
      shownAs: row.shown_as,
      attempts: isReplayed ? 0 : row.attempts,
      error: isReplayed ? null : row.error && this.vault.readText(row.error),
      createdAt: row.created_at,
      settledAt: isReplayed ? null : row.settled_at,
    };
  }

  private async marksOf(id: string): Promise<Marks> {
    const marks = await rowsOf(this.sql, 'hooks', { id })
      .select(['replay_through as replayThrough', 'discard_through as discardThrough'])
      .executeTakeFirst();
    return { id, replayThrough: 0, discardThrough: 0, ...marks };
  }
}
