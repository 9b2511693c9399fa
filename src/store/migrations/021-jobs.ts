import { sql } from 'kysely';
import type { Migration } from './migration.js';

const EXPIRY_WARNING = 3 * 24 * 3600 * 1000;
const NOTICE_COLUMNS = ['noticed_at', 'failures_told_through', 'untold_expiry', 'untold_refusal'];

interface OldHook {
  id: string;
  noticed_at: number | null;
  failed_since: number | null;
  untold_expiry: number | null;
  untold_refusal: string | null;
  marks: number;
}

/** Existing messages keep null in both new columns. queue/untyped-rows.ts reads them as they are. */
export const jobs: Migration = async (database, engine) => {
  for (const column of ['type', 'drop_reason'])
    await database.schema.alterTable('messages').addColumn(column, 'text').execute();
  await noticeTimers(database, engine);
};

/** Turns untold troubles and unfinished sweeps into timers. Timers' data may be stored unencrypted. */
export const noticeTimers: Migration = async (database) => {
  const hooks = sql<OldHook>`
    select id, noticed_at, untold_expiry, untold_refusal, replay_through + discard_through as marks,
      (select min(settled_at) from messages
        where hook_id = hooks.id and status = 'failed' and shown_as is null
          and settled_at > hooks.failures_told_through) as failed_since
    from hooks`;
  for (const hook of (await hooks.execute(database)).rows) {
    const set = (kind: string, dueAt: number, data: unknown): Promise<unknown> =>
      sql`insert into timers (id, kind, hook_id, due_at, data)
        values (${`${kind} ${hook.id}`}, ${kind}, ${hook.id}, ${dueAt}, ${JSON.stringify(data)})`.execute(
        database,
      );
    const lines = hook.untold_refusal?.split('\n');
    const troubles = {
      toldAt: hook.noticed_at ?? undefined,
      failedSince: hook.failed_since ?? undefined,
      refusals:
        lines &&
        Object.fromEntries(
          lines.map((line) => [`status ${/got (\d+)/.exec(line)?.[1] ?? line}`, line]),
        ),
    };
    if (Object.values(troubles).some(Boolean)) await set('notice', 0, troubles);
    if (hook.untold_expiry)
      await set('expiry', hook.untold_expiry - EXPIRY_WARNING, hook.untold_expiry);
    if (hook.marks > 0) await set('clean-up', 0, null);
  }
  for (const column of NOTICE_COLUMNS)
    await database.schema.alterTable('hooks').dropColumn(column).execute();
};
