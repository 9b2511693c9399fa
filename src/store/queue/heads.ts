import { sql, type SelectQueryBuilder } from 'kysely';
import type { Sql, Tables } from '../database/tables.js';
import { QUEUED, selectRange, type Range } from './statuses.js';

/** A message that could go next in its lane: the first reply to a person, or a hook's first post. */
export interface Head {
  seq: number;
  hookId: string | null;
  urgent: boolean;
  createdAt: number;
  triedAt: number | null;
  retryAt: number | null;
  attempts: number;
  serverErrors: number;
  holdsLane: number;
  /** How many wait with it, itself included. */
  backlog: number;
  /** When its hook last had a turn. */
  servedAt: number;
}

const COLUMNS = [
  'm.seq',
  'm.hook_id as hookId',
  'm.created_at as createdAt',
  'm.tried_at as triedAt',
  'm.retry_at as retryAt',
  'm.server_errors as serverErrors',
  'm.attempts',
  'm.holds_lane as holdsLane',
] as const;

/** The urgent head first, and then the hooks' in order of acknowledgement. With no lane, of all. */
export async function headsOf(database: Sql, lane?: string): Promise<Head[]> {
  let urgent = database
    .selectFrom('messages as m')
    .leftJoin('hooks as h', 'h.id', 'm.hook_id')
    .select(COLUMNS)
    .where('m.status', '=', QUEUED)
    .where('m.priority', '=', sql.lit(0))
    .where('m.seq', '>', sql<number>`coalesce(h.discard_through, 0)`)
    .orderBy('m.lane')
    .orderBy('m.seq')
    .limit(1);

  const firstPost = selectPosts(database, sql.ref('h.id'), sql.ref('h.discard_through')).limit(1);
  let posts = database
    .selectFrom('hooks as h')
    .innerJoin('messages as m', (join) => join.on('m.seq', '=', firstPost))
    .select([...COLUMNS, 'h.backlog', 'h.served_at as servedAt'])
    .where('h.backlog', '>', 0)
    .where('h.paused', '=', 0)
    // A hook waits until its replayed messages are back in their places.
    .whereRef('h.replay_through', '<=', 'h.discard_through');

  if (lane !== undefined) {
    urgent = urgent.where('m.lane', '=', lane);
    posts = posts.where((hook) => hook('h.conversation_id', '=', lane).or('h.id', '=', lane));
  }
  return [
    ...(await urgent.execute()).map((row) => ({ ...row, urgent: true, backlog: 1, servedAt: 0 })),
    ...(await posts.execute())
      .map((row) => ({ ...row, urgent: false }))
      .sort((a, b) => a.seq - b.seq),
  ];
}

/** A hook's queued posts after a `seq`, in order. */
export function selectPosts(
  database: Sql,
  hookId: Range['hookId'],
  after: Range['after'],
): SelectQueryBuilder<Tables, 'messages', { seq: number }> {
  return selectRange(database, { hookId, stored: 'queued', after })
    .select('seq')
    .where('priority', '>', 0);
}
