import { sql, type Expression } from 'kysely';
import type { Sql } from '../database/tables.js';
import { PRIORITY, QUEUED, selectRange, type Range } from './statuses.js';

/** One more than a digest can hold. Delivery treats all backlogs from this size up alike. */
const ENOUGH_TO_COUNT = 101;

/** A message that could be sent next in its lane: the first urgent one, or a hook's first post. */
export interface Head {
  seq: number;
  lane: string;
  hookId: string | null;
  urgent: boolean;
  createdAt: number;
  triedAt: number | null;
  retryAt: number | null;
  attempts: number;
  serverErrors: number;
  holdsLane: number;
  /** The hook's backlog in this lane, this message included. Counting may stop at `ENOUGH_TO_COUNT`. */
  backlog: number;
  /** When the lane last finished with one of this hook's messages. */
  servedAt: number;
}

const COLUMNS = [
  'm.seq',
  'm.lane',
  'm.hook_id as hookId',
  'm.created_at as createdAt',
  'm.tried_at as triedAt',
  'm.retry_at as retryAt',
  'm.server_errors as serverErrors',
  'm.attempts',
  'm.holds_lane as holdsLane',
] as const;

/** False for a declared channel that the bot has not met yet, and for its members' personal chats. */
const IS_REACHABLE = sql<boolean>`(h.token_env is null or not exists (
  select 1 from awaited_channels as a where a.hook_id = h.id
    and (l.lane = a.channel_id or l.lane like '% ' || a.channel_id)))`;

/** Returns the urgent head, then each hook's head, oldest first. Without `lane`, covers all lanes. */
export async function headsOf(database: Sql, lane?: string): Promise<Head[]> {
  let urgent = database
    .selectFrom('messages as m')
    .leftJoin('hooks as h', 'h.id', 'm.hook_id')
    .select(COLUMNS)
    .where('m.status', '=', QUEUED)
    .where('m.priority', '=', sql.lit(PRIORITY.urgent))
    .where('m.seq', '>', sql<number>`coalesce(h.discard_through, 0)`)
    .orderBy('m.lane')
    .orderBy('m.seq')
    .limit(1);

  const ofHook = {
    lane: sql.ref<string>('l.lane'),
    hookId: sql.ref<string>('h.id'),
    after: sql.ref<number>('h.discard_through'),
  };
  const backlog = sql<number>`case when h.fans_out = 0 then h.backlog
    else (select count(*) from ${selectPosts(database, ofHook, ENOUGH_TO_COUNT)} as waiting) end`;
  let posts = database
    .selectFrom('hook_lanes as l')
    .innerJoin('hooks as h', 'h.id', 'l.hook_id')
    .innerJoin('messages as m', (join) => join.on('m.seq', '=', selectPosts(database, ofHook, 1)))
    .select([...COLUMNS, backlog.as('backlog'), 'l.served_at as servedAt'])
    .where('h.backlog', '>', 0)
    .where('h.paused', '=', 0)
    .where(IS_REACHABLE)
    // After a retry, the hook waits until the sweep has requeued its messages, to keep their order.
    .whereRef('h.replay_through', '<=', 'h.discard_through');

  if (lane !== undefined) {
    urgent = urgent.where('m.lane', '=', lane);
    posts = posts.where('l.lane', '=', lane);
  }
  const postHeads = (await posts.execute())
    .map((row) => ({ ...row, urgent: false }))
    .sort((a, b) => a.seq - b.seq);
  const failing = postHeads.filter(({ triedAt, attempts }) => triedAt !== null && attempts > 0);
  if (failing.length > 0) urgent = urgent.where(withoutYieldingNotices(failing));
  return [
    ...(await urgent.execute()).map((row) => ({ ...row, urgent: true, backlog: 1, servedAt: 0 })),
    ...postHeads,
  ];
}

/**
 * A notice is urgent, but no person is waiting for it. So it stays behind a failing post that holds
 * the lane, as after a 429. A notice that is failing too takes turns with the failing posts.
 */
function withoutYieldingNotices(
  failing: Pick<Head, 'triedAt' | 'holdsLane'>[],
): Expression<boolean> {
  const isOther = sql<boolean>`m.kind != 'notice'`;
  if (failing.some(({ holdsLane }) => holdsLane)) return isOther;
  const lastTry = Math.max(...failing.map(({ triedAt }) => triedAt ?? 0));
  return sql<boolean>`(${isOther} or coalesce(m.tried_at, 0) < ${lastTry})`;
}

interface Posts extends Pick<Range, 'hookId' | 'after'> {
  lane: string | Expression<string>;
}

/** Selects the `seq` of a hook's first queued posts in a lane. It compares two columns at once to steer the index. */
export function selectPosts(
  database: Sql,
  { lane, hookId, after }: Posts,
  limit: number,
): Expression<number> {
  const oldest = selectRange(database, { hookId, stored: 'queued', after })
    .select(['seq', 'lane', 'priority'])
    .where('priority', '!=', sql.lit(PRIORITY.urgent))
    .limit(limit);
  const fanned = database
    .selectFrom('messages')
    .select('seq')
    .where('status', '=', QUEUED)
    .where('priority', '=', sql.lit(PRIORITY.fannedPost))
    .where('messages.lane', '=', lane)
    .where(sql<boolean>`(messages.hook_id, messages.seq) > (${hookId}, ${after})`)
    .where('messages.hook_id', '<=', hookId)
    .orderBy('messages.hook_id')
    .orderBy('messages.seq')
    .limit(limit);
  return sql`(
    select seq from ${oldest} as oldest
    where oldest.priority = ${sql.lit(PRIORITY.post)} and oldest.lane = ${lane}
    union all select seq from ${fanned} as fanned
    order by seq limit ${limit})`;
}
