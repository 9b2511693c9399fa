import { sql as raw, type RawBuilder } from 'kysely';
import { stillCounts, type Signs } from '../../model/health.js';
import type { Hook } from '../../model/hook.js';
import type { MessageStatus } from '../../model/message.js';
import type { Clock } from '../../runtime/clock.js';
import type { Sql } from '../database/tables.js';
import { ofOldestQueued } from '../queue/statuses.js';
import type { RefusalStore } from './refusals.js';

/** Reads what a hook's health is judged by. Each hook costs a few index lookups, whatever its size. */
export class HealthStore {
  constructor(
    private readonly sql: Sql,
    private readonly refusals: RefusalStore,
    private readonly clock: Clock,
  ) {}

  async of(hookIds: string[]): Promise<(hook: Hook) => Signs> {
    const logged = raw.join((['queued', 'delivered', 'failed'] as const).map(latestPost));
    const found = await this.sql
      .selectFrom('hooks as h')
      .select(['h.id', 'h.heard_at', 'h.hearing_since'])
      .select([
        ofOldestQueued(raw`m.created_at`).as('waiting_since'),
        ofOldestQueued(raw`m.failing_since`).as('failing_since'),
        raw<number | null>`case when h.heard_at is null and h.hearing_since is not null
          then coalesce(${logged}) end`.as('logged_at'),
      ])
      .where('h.id', 'in', hookIds)
      .execute();
    const rows = new Map(found.map((row) => [row.id, row]));
    const refusals = await this.refusals.latest(hookIds);
    const now = this.clock.now();
    return ({ id, createdAt }) => {
      const row = rows.get(id);
      // A hook from before `heard_at` existed is known to be quiet only since `hearing_since`.
      const quietSince = row?.heard_at ?? row?.hearing_since ?? createdAt;
      const refusal = refusals.get(id);
      return {
        waitedMs: row?.waiting_since ? Math.max(0, now - row.waiting_since) : null,
        isRetrying: Boolean(row?.failing_since),
        heardAt: row?.heard_at ?? row?.logged_at ?? null,
        quietSince,
        quietMs: now - quietSince,
        refusal: refusal && stillCounts(refusal, row?.heard_at ?? null, now) ? refusal : undefined,
      };
    };
  }
}

/** When the hook's latest post with this status arrived. Comparing (status, seq) picks the right index. */
function latestPost(status: MessageStatus): RawBuilder<number | null> {
  return raw`(
    select m.created_at from messages as m
    where m.hook_id = h.id and (m.status, m.seq) > (${raw.lit(status)}, 0)
      and m.status <= ${raw.lit(status)} and m.kind = 'post'
    order by m.status desc, m.seq desc limit 1)`;
}
