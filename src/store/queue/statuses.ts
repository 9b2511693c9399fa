import { sql, type Expression, type SelectQueryBuilder, type SqlBool } from 'kysely';
import { MESSAGE_STATUSES, type MessageStatus } from '../../model/message.js';
import type { Sql, Tables } from '../database/tables.js';

// Spelt into the query, because an engine uses a partial index only for a literal.
export const QUEUED = sql.lit('queued' as const);

/**
 * While a hook has one lane, its own index finds that lane's posts. From then on they are also
 * indexed by lane, which doubles what a commit writes. So its fanned posts are its latest ones.
 */
export const PRIORITY = { urgent: 0, post: 1, fannedPost: 2 } as const;

const LAST_SEQ = Number.MAX_SAFE_INTEGER;

/**
 * Rewriting a large backlog takes long, so a retry or a discard only marks on the hook how far it
 * reaches. Until a sweep has caught up, a message's status is its row's, read through these marks.
 */
export interface Marks {
  id: string;
  replayThrough: number;
  discardThrough: number;
}

/** A hook's rows that have one stored status, from just after one `seq` through another. */
export interface Range {
  hookId: string | Expression<string>;
  stored: MessageStatus;
  after: number | Expression<number>;
  through?: number;
}

export function statusOf(
  { status, seq }: { status: MessageStatus; seq: number },
  marks: Marks,
): MessageStatus {
  const isReplayed = status !== 'delivered' && status !== 'dropped' && seq <= marks.replayThrough;
  if (status !== 'queued' && !isReplayed) return status;
  return seq <= marks.discardThrough ? 'discarded' : 'queued';
}

/** All of a hook's messages, in ranges that each have one status. */
export function rangesOf(marks: Marks): (Required<Range> & { status: MessageStatus })[] {
  const ends = [...new Set([marks.replayThrough, marks.discardThrough, LAST_SEQ])]
    .filter((seq) => seq > 0)
    .sort((a, b) => a - b);
  return ends.flatMap((through, index) =>
    MESSAGE_STATUSES.map((stored) => ({
      hookId: marks.id,
      stored,
      after: ends[index - 1] ?? 0,
      through,
      status: statusOf({ status: stored, seq: through }, marks),
    })),
  );
}

/** Compared and ordered as pairs, or PostgreSQL may walk the primary key past every other hook's rows. */
export function selectRange(
  database: Sql,
  { hookId, stored, after, through = LAST_SEQ }: Range,
  direction: 'asc' | 'desc' = 'asc',
): SelectQueryBuilder<Tables, 'messages', object> {
  return database
    .selectFrom('messages')
    .where('hook_id', '=', hookId)
    .where(sql<SqlBool>`(status, seq) > (${stored}, ${after})`)
    .where(sql<SqlBool>`(status, seq) <= (${stored}, ${through})`)
    .orderBy('status', direction)
    .orderBy('seq', direction);
}
