import {
  sql,
  type Expression,
  type RawBuilder,
  type SelectQueryBuilder,
  type SqlBool,
} from 'kysely';
import { MESSAGE_STATUSES, type MessageStatus } from '../../model/message.js';
import type { Sql, Tables } from '../database/tables.js';

// A literal and not a parameter, because the engines use a partial index only for a literal.
export const QUEUED = sql.lit('queued' as const);

/**
 * While a hook posts to one lane, the index by hook finds its posts. Once it has used a second lane,
 * its new posts get `fannedPost` and are also indexed by lane, which doubles what a commit writes. A
 * hook's `fannedPost` rows are therefore always newer than its `post` rows.
 */
export const PRIORITY = { urgent: 0, post: 1, fannedPost: 2 } as const;

const LAST_SEQ = Number.MAX_SAFE_INTEGER;

/**
 * Updating a large backlog is slow, so a retry or a discard only stores on the hook the last `seq`
 * that it covers. A sweep updates the rows later. Until then, `statusOf` gives the true status.
 */
export interface Marks {
  id: string;
  replayThrough: number;
  discardThrough: number;
}

/** A hook's messages with one stored status, and a `seq` above `after` and up to `through`. */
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

/** Divides a hook's messages into ranges, each of which has one true `status`. */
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

/**
 * Selects a range. The query compares and orders by the pair (status, seq), because PostgreSQL might
 * otherwise choose the primary key and scan past every other hook's rows.
 */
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

/**
 * A subquery for `value` of a hook's oldest queued message, or null if it has none. The outer query
 * must call the hooks table `h`, and `value` must call the message `m`.
 */
export function ofOldestQueued(value: Expression<unknown>): RawBuilder<number | null> {
  return sql`case when h.backlog > 0 then (
    select ${value} from messages as m
    where m.hook_id = h.id and (m.status, m.seq) > ('queued', h.discard_through)
      and m.status <= 'queued'
    order by m.status, m.seq limit 1) end`;
}
