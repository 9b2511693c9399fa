import { sql as raw, type Selectable, type SelectQueryBuilder } from 'kysely';
import type { FeedState } from '../../model/feed.js';
import type { Hook } from '../../model/hook.js';
import type { Proof } from '../../model/proof.js';
import { hasExpired, withDefaults, type Rules } from '../../model/rules.js';
import type { Sql, Tables } from '../database/tables.js';
import { routesOf } from './routes.js';

/** Only the columns that a `Hook` needs, because every post reads them. */
const COLUMNS = [
  'id',
  'name',
  'live_name',
  'space_id',
  'conversation_id',
  'created_by',
  'creator_id',
  'created_at',
  'backlog',
  'failed',
  'discarded',
  'rules',
  'paused',
  'muted_until',
  'feed_state',
  'signing_secret',
  'proof',
  'workflow_url',
  'token_env',
  'declared_channel',
] as const;

type HookRow = Pick<Selectable<Tables['hooks']>, (typeof COLUMNS)[number]> & {
  routes: string | null;
  place_name: string | null;
  space_name: string | null;
  tenant_id: string | null;
  gone_reason: string | null;
  awaited_channel: string | null;
};

export function selectHooks(
  sql: Sql,
): SelectQueryBuilder<Tables & { h: Tables['hooks'] }, 'h', HookRow> {
  return sql
    .selectFrom('hooks as h')
    .leftJoin('conversations as c', 'c.id', 'h.conversation_id')
    .leftJoin('spaces as s', 's.id', 'h.space_id')
    .leftJoin('hook_routes as r', 'r.hook_id', 'h.id')
    .select(COLUMNS.map((column) => `h.${column}` as const))
    .select(({ fn }) => [
      'r.routes',
      'c.name as place_name',
      's.name as space_name',
      's.tenant_id',
      fn.coalesce('s.gone_reason', 'c.gone_reason').as('gone_reason'),
      raw<string | null>`case when h.token_env is null then null
        when h.conversation_id is null then h.declared_channel
        else (select min(channel_id) from awaited_channels as a where a.hook_id = h.id) end`.as(
        'awaited_channel',
      ),
    ]);
}

export function hookOf(row: HookRow, now: number): Hook {
  const rules = withDefaults(JSON.parse(row.rules ?? '{}') as Partial<Rules>);
  rules.routes = routesOf(row.id, row.routes);
  return {
    id: row.id,
    name: row.name,
    spaceId: row.space_id,
    conversationId: row.conversation_id ?? row.declared_channel,
    conversationName: row.place_name,
    goneReason: row.gone_reason,
    createdBy: row.created_by,
    creatorId: row.creator_id,
    createdAt: row.created_at,
    backlog: row.backlog,
    failed: row.failed,
    discarded: row.discarded,
    rules,
    spaceName: row.space_name,
    tenantId: row.tenant_id,
    paused: row.paused === 1,
    mutedUntil: (row.muted_until ?? 0) > now ? row.muted_until : null,
    feedState: row.feed_state === null ? null : (JSON.parse(row.feed_state) as FeedState),
    expired: hasExpired(rules, now),
    signed: row.signing_secret !== null || row.proof !== null,
    proof: row.proof === null ? null : (JSON.parse(row.proof) as Proof),
    viaWorkflow: row.workflow_url !== null,
    removed: row.live_name === null,
    tokenEnv: row.token_env,
    awaitedChannel: row.awaited_channel,
  };
}
