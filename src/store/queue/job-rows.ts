import type { Insertable, Selectable } from 'kysely';
import { newJobId, type Drop, type Job } from '../../model/job.js';
import { merged } from '../../runtime/objects.js';
import { sha256, unlessDamaged, type Vault } from '../../runtime/secrets.js';
import { tryParseJson } from '../../text/json.js';
import type { Tables } from '../database/tables.js';
import { PRIORITY } from './statuses.js';
import { inferDropReason, inferJob } from './untyped-rows.js';

export type JobRow = Insertable<Tables['messages']>;
export type StoredRow = Selectable<Tables['messages']>;

/** A job as it is read back. Its payload is decrypted separately, and its notes belong to the log. */
export type StoredJob<Any = Job> = Any extends Job
  ? Omit<Any, 'payload' | 'notes'> & { id: string }
  : never;

/** Notes are encrypted together with the summary, which saves intake one encryption for each post. */
const NOTE_SEPARATOR = '\0';

/** The fields of all types of job that have columns of their own. */
type Columns = Job &
  Partial<Record<'key' | 'threadKey' | 'uploadId' | 'cardId' | 'threadId', string>> & {
    createdAt?: number;
    drop?: Drop;
    matched?: number[];
  };

/** Every column gets a value, null if need be, so that all rows bind to one insert statement. */
export function rowOf(job: Columns, vault: Vault, now: number): JobRow {
  const { id, postId, hookId, lane, type, kind, urgent, createdAt, ...content } = job;
  const { summary, payload, notes = [], drop, uploadId, matched, ...links } = content;
  const { idempotencyKey, key, threadKey, cardId, threadId, ...details } = links;
  const json = JSON.stringify(details);
  const texts = [summary, ...notes, ...(drop ? [drop.note] : [])];
  return {
    id: id ?? newJobId(now),
    post_id: postId ?? null,
    hook_id: hookId,
    lane,
    type,
    kind,
    priority: urgent ? PRIORITY.urgent : PRIORITY.post,
    status: drop ? 'dropped' : 'queued',
    drop_reason: drop?.reason ?? null,
    summary: vault.sealText(
      texts.map((text) => text.replaceAll(NOTE_SEPARATOR, '')).join(NOTE_SEPARATOR),
    ),
    payload: vault.seal(payload),
    routing: json === '{}' ? null : vault.seal(json),
    matched_routes: matched ? JSON.stringify(matched) : null,
    // Refreshes of one card share a key, so that the queue can skip all but the last of them.
    key: job.type === 'refresh-answers' ? sha256(`answers ${job.messageId}`) : (key ?? null),
    thread_key: threadKey ?? null,
    upload_id: uploadId ?? null,
    card_id: cardId ?? null,
    thread_id: threadId ?? null,
    idempotency_key: idempotencyKey ?? null,
    created_at: createdAt ?? now,
    settled_at: drop ? now : null,
  };
}

/** The one decoder, for the rows of every schema. */
export function jobOf(row: StoredRow, vault: Vault): StoredJob {
  const { routing, matched_routes: matched } = row;
  // Damaged details count as none, so that one row cannot stop its lane.
  const details = (routing && unlessDamaged(() => JSON.parse(vault.open(routing)) as object)) ?? {};
  if (matched) Object.assign(details, { matched: tryParseJson(matched) });
  const { summary } = textsOf(row, vault);
  const typed = row.type ? merged(details, { type: row.type }) : inferJob(row, details, summary);
  return merged(typed, {
    id: row.id,
    postId: row.post_id ?? undefined,
    hookId: row.hook_id,
    lane: row.lane,
    kind: row.kind,
    summary,
    urgent: row.priority === PRIORITY.urgent,
    key: row.key ?? undefined,
    threadKey: row.thread_key ?? undefined,
    uploadId: row.upload_id ?? undefined,
    cardId: row.card_id ?? undefined,
    threadId: row.thread_id ?? undefined,
    createdAt: row.created_at,
  }) as StoredJob;
}

/** A row's summary, and all of its notes with one on each line. */
export function textsOf(
  row: Pick<StoredRow, 'summary' | 'notes'>,
  vault: Vault,
): { summary: string; notes: string | null } {
  const [summary = '', ...notes] = vault.readText(row.summary).split(NOTE_SEPARATOR);
  if (row.notes) notes.push(vault.readText(row.notes));
  return { summary, notes: notes.join('\n') || null };
}

export const DROP_COLUMNS = ['drop_reason', 'summary', 'notes', 'attempts'] as const;

export function dropReasonOf(
  row: Pick<StoredRow, (typeof DROP_COLUMNS)[number]>,
  vault: Vault,
): Drop['reason'] {
  return row.drop_reason ?? inferDropReason(textsOf(row, vault).notes, row.attempts);
}
