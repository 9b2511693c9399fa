import { sql as raw } from 'kysely';
import { CompiledByCount } from '../database/compiled.js';
import { rowsOf, updateRows } from '../database/rows.js';
import type { Sql } from '../database/tables.js';
import type { Accounts } from './accounts.js';
import { selectPosts } from './heads.js';
import type { JobRow } from './job-rows.js';
import { PRIORITY, QUEUED } from './statuses.js';

interface HookLane {
  lane: string;
  hook_id: string;
}

const insertion = new CompiledByCount((sql, rows: HookLane[]) =>
  sql
    .insertInto('hook_lanes')
    .values(rows)
    .onConflict((conflict) => conflict.doNothing()),
);

/** Records which hooks post to which lanes. `headsOf` finds only the posts of recorded hooks. */
export async function recordHookLanes(
  transaction: Sql,
  messages: { lane: string; hook_id?: string | null }[],
): Promise<void> {
  const pairs = new Map<string, HookLane>();
  for (const { lane, hook_id } of messages)
    if (hook_id) pairs.set(hook_id + lane, { lane, hook_id });
  await insertion.execute(transaction, [...pairs.values()]);
}

/** Records lanes other than a hook's own, and gives such a hook's posts `PRIORITY.fannedPost`. */
export async function noteFanOut(
  transaction: Sql,
  rows: JobRow[],
  accounts: Accounts,
): Promise<void> {
  const elsewhere: JobRow[] = [];
  for (const row of rows) {
    const account = accounts.get(row.hook_id ?? null);
    if (account && row.lane !== account.ownLane) {
      account.fansOut = 1;
      elsewhere.push(row);
    }
    if (account?.fansOut && row.priority === PRIORITY.post) row.priority = PRIORITY.fannedPost;
  }
  await recordHookLanes(transaction, elsewhere);
}

export async function noteServed(
  transaction: Sql,
  lane: string,
  hookIds: (string | null)[],
  now: number,
): Promise<void> {
  await updateRows(transaction, 'hook_lanes', { lane, hook_id: hookIds }).set({
    served_at: Math.ceil(now),
  });
}

export async function lanesOf(sql: Sql, hookId: string): Promise<string[]> {
  const rows = await rowsOf(sql, 'hook_lanes', { hook_id: hookId }).select('lane').execute();
  return rows.map(({ lane }) => lane);
}

/** Returns the hook's lanes that have work, from any hook. Its other lanes need no waking. */
export async function busyLanesOf(sql: Sql, hookId: string): Promise<string[]> {
  const posts = { lane: raw.ref<string>('l.lane'), hookId, after: 0 };
  const rows = await sql
    .selectFrom('hook_lanes as l')
    .select('l.lane')
    .where('l.hook_id', '=', hookId)
    .where(
      raw<boolean>`(
        exists (select 1 from lanes where id = l.lane and due_at is not null)
        or exists (
          select 1 from messages as m
          where m.lane = l.lane and m.status = ${QUEUED} and m.priority = ${raw.lit(PRIORITY.urgent)}
        )
        or ${selectPosts(sql, posts, 1)} is not null)`,
    )
    .execute();
  return rows.map(({ lane }) => lane);
}
