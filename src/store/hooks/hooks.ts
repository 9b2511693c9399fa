import { sql as raw, type Selectable, type SelectQueryBuilder } from 'kysely';
import {
  originOf,
  splitCredential,
  type AlertmanagerCredential,
} from '../../model/alertmanager-url.js';
import { assertExpected, type ExpectedValues } from '../../model/expected-values.js';
import type { FeedState } from '../../model/feed.js';
import type { Hook } from '../../model/hook.js';
import type { Proof } from '../../model/proof.js';
import {
  applyRules,
  hasExpired,
  withDefaults,
  type Rules,
  type RulesChange,
  type RulesPatch,
} from '../../model/rules.js';
import type { Sql, Tables } from '../database/tables.js';
import { noteLanes } from '../queue/hook-lanes.js';
import { Repository } from '../repository.js';
import { changedFields } from './changed-fields.js';
import { feedAfter, followFeed, shownRule } from './feeds.js';
import { followPeriod } from './heartbeats.js';
import { routesOf, saveRoutes } from './routes.js';

export interface NewHook extends Pick<
  Hook,
  'id' | 'name' | 'spaceId' | 'conversationId' | 'createdBy' | 'rules'
> {
  creatorId?: string;
  workflowUrl?: string;
  /** Another channel of its team has a hook of this name, so it is unique only in its own. */
  sharesName?: boolean;
}

/** No more than a `Hook` needs, since every post reads them. */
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

export interface HookFilter {
  ids?: string[];
  spaceIds?: string[];
  conversationIds?: string[];
  /** A removed hook has none. */
  name?: string;
  ticket?: string;
  /** Which removed hooks to give too. */
  removed?: 'all' | 'with-backlog';
  /** Only those that follow this one in the list. */
  after?: Pick<Hook, 'name' | 'id'>;
  limit?: number;
}

/** In `live_name`, between a shared name and its channel. No name has one. */
export const SEPARATOR = '\n';

export class HookStore extends Repository {
  /** The new hook's id, or undefined when its space already has that name. It is safe to repeat. */
  create(hook: NewHook): Promise<string | undefined> {
    return this.sql.transaction().execute(async (transaction) => {
      const id = await this.insert(transaction, hook);
      if (!id) {
        // An earlier try may have committed this very hook.
        const own = transaction.selectFrom('hooks').select('id').where('id', '=', hook.id);
        return (await own.executeTakeFirst())?.id;
      }
      await noteLanes(transaction, [{ lane: hook.conversationId ?? id, hook_id: id }]);
      await saveRoutes(transaction, id, hook.rules.routes);
      await followPeriod(transaction, this.vault, id, { after: hook.rules }, this.clock.now());
      await followFeed(transaction, this.vault, id, { given: hook.rules.feed }, this.clock.now());
      return id;
    });
  }

  private async insert(transaction: Sql, hook: NewHook): Promise<string | undefined> {
    const { url, credential } = splitCredential(hook.rules.alertmanagerUrl);
    const created = await transaction
      .insertInto('hooks')
      .values({
        id: hook.id,
        name: hook.name,
        live_name: [
          hook.name.toLowerCase(),
          ...(hook.sharesName ? [hook.conversationId] : []),
        ].join(SEPARATOR),
        space_id: hook.spaceId,
        conversation_id: hook.conversationId,
        rules: JSON.stringify({
          ...hook.rules,
          alertmanagerUrl: url,
          feed: shownRule(hook.rules.feed),
          routes: undefined,
        }),
        alertmanager_secret: this.sealed(credential),
        created_by: hook.createdBy,
        creator_id: hook.creatorId ?? null,
        untold_expiry: this.comingExpiry(hook.rules),
        created_at: this.clock.now(),
        workflow_url: hook.workflowUrl === undefined ? null : this.vault.seal(hook.workflowUrl),
      })
      .onConflict((conflict) => conflict.doNothing())
      .returning('id')
      .executeTakeFirst();
    return created?.id;
  }

  /** Removed hooks too: their messages are still delivered. */
  async get(id: string): Promise<Hook | undefined> {
    const [hook] = await this.list({ ids: [id], removed: 'all' });
    return hook;
  }

  /** In the order of their names. */
  async list(filter: HookFilter = {}): Promise<Hook[]> {
    const { ids, spaceIds, conversationIds, name, ticket, removed, after, limit } = filter;
    let query = selectHooks(this.sql)
      .orderBy(raw`lower(h.name)`)
      .orderBy('h.id');
    if (ids) query = query.where('h.id', 'in', ids);
    if (spaceIds) query = query.where('h.space_id', 'in', [...spaceIds, '']);
    if (conversationIds) query = query.where('h.conversation_id', 'in', [...conversationIds, '']);
    if (ticket !== undefined) query = query.where('h.ticket', '=', ticket);
    if (name !== undefined) {
      const start = name.toLowerCase() + SEPARATOR;
      query = query.where(
        raw`substr(h.live_name || ${SEPARATOR}, 1, length(${start}))`,
        '=',
        start,
      );
    }
    if (!removed) query = query.where('h.live_name', 'is not', null);
    if (removed === 'with-backlog')
      query = query.where((where) => where('h.live_name', 'is not', null).or('h.backlog', '>', 0));
    if (after)
      query = query.where(
        raw<boolean>`(lower(h.name), h.id) > (lower(${after.name}), ${after.id})`,
      );
    if (limit) query = query.limit(limit);
    return (await query.execute()).map((row) => hookOf(row, this.clock.now()));
  }

  /** Applies the change to the rules as they are now, so that two changes cannot undo each other. */
  changeRules(id: string, { expected, feed: change, ...rest }: RulesPatch): Promise<string[]> {
    return this.change(id, async (transaction) => {
      const before = (await this.readExpecting(transaction, id, expected)).rules.feed;
      const feed = change && (await feedAfter(transaction, this.vault, id, { before, change }));
      await this.writeRules(transaction, id, { ...rest, feed });
    });
  }

  /** In a transaction that has locked the hook. Throws if a field lacks its expected value. */
  private async readExpecting(
    transaction: Sql,
    id: string,
    expected: ExpectedValues = {},
  ): Promise<Hook> {
    const row = await selectHooks(transaction).where('h.id', '=', id).executeTakeFirstOrThrow();
    const hook = hookOf(row, this.clock.now());
    assertExpected(hook, expected);
    return hook;
  }

  /** In a transaction that has locked the hook. */
  async writeRules(transaction: Sql, id: string, change: RulesChange): Promise<void> {
    const hook = await transaction
      .selectFrom('hooks')
      .select('rules')
      .where('id', '=', id)
      .executeTakeFirst();
    const before = rulesOf(hook?.rules);
    const rules = applyRules(change, before);
    const isSameExpiry = Object.is(
      Date.parse(rules.expiresAt ?? ''),
      Date.parse(before.expiresAt ?? ''),
    );
    const { url, credential } = splitCredential(rules.alertmanagerUrl);
    const keepsCredential = !credential && originOf(url) === originOf(before.alertmanagerUrl);
    await transaction
      .updateTable('hooks')
      .set({
        rules: JSON.stringify({
          ...rules,
          alertmanagerUrl: url,
          feed: shownRule(rules.feed),
          routes: undefined,
        }),
      })
      .set(keepsCredential ? {} : { alertmanager_secret: this.sealed(credential) })
      .set(isSameExpiry ? {} : { untold_expiry: this.comingExpiry(rules) })
      .where('id', '=', id)
      .execute();
    if (change.routes) await saveRoutes(transaction, id, change.routes);
    await followPeriod(transaction, this.vault, id, { before, after: rules }, this.clock.now());
    const feeds = { before: before.feed, given: change.feed };
    await followFeed(transaction, this.vault, id, feeds, this.clock.now());
  }

  async secretOf(
    id: string,
    column: 'workflow_url' | 'signing_secret' | 'alertmanager_secret',
  ): Promise<string | undefined> {
    const hook = await this.sql
      .selectFrom('hooks')
      .select(column)
      .where('id', '=', id)
      .executeTakeFirst();
    const sealed = hook?.[column];
    return sealed ? this.vault.open(sealed) : undefined;
  }

  setSigningSecret(
    id: string,
    secret: string | null,
    proof?: Proof,
    expected?: ExpectedValues,
  ): Promise<string[]> {
    const sealed = secret === null ? null : this.vault.seal(secret);
    return this.change(id, async (transaction) => {
      await this.readExpecting(transaction, id, expected);
      await transaction
        .updateTable('hooks')
        .set({ signing_secret: sealed, proof: proof ? JSON.stringify(proof) : null })
        .where('id', '=', id)
        .execute();
    });
  }

  /** Gives the names of the fields that `work` changed. */
  private change(id: string, work: (transaction: Sql) => Promise<unknown>): Promise<string[]> {
    return changedFields({ sql: this.sql, vault: this.vault, id }, work);
  }

  private comingExpiry({ expiresAt }: Rules): number | null {
    const at = Date.parse(expiresAt ?? '');
    return at > this.clock.now() ? at : null;
  }

  setAlertmanagerCredential(
    id: string,
    credential: AlertmanagerCredential | undefined,
  ): Promise<string[]> {
    return this.change(id, (transaction) =>
      transaction
        .updateTable('hooks')
        .set({ alertmanager_secret: this.sealed(credential) })
        .where('id', '=', id)
        .execute(),
    );
  }

  /** The origin is checked here too, since the address may change while a click is under way. */
  async alertmanagerAuthorization(id: string, origin: string): Promise<string | undefined> {
    const stored = await this.secretOf(id, 'alertmanager_secret');
    const credential = stored ? (JSON.parse(stored) as AlertmanagerCredential) : undefined;
    return credential?.origin === origin ? credential.authorization : undefined;
  }

  sealed(credential: AlertmanagerCredential | undefined): Buffer | null {
    return credential ? this.vault.seal(JSON.stringify(credential)) : null;
  }
}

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

function rulesOf(stored: string | null | undefined): Rules {
  return withDefaults(JSON.parse(stored ?? '{}') as Partial<Rules>);
}

export function hookOf(row: HookRow, now: number): Hook {
  const rules = rulesOf(row.rules);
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
