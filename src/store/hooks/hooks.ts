import { sql as raw } from 'kysely';
import type { AlertmanagerCredential } from '../../model/alertmanager-url.js';
import { shownUrl } from '../../model/feed-url.js';
import type { FeedSource } from '../../model/feed.js';
import type { Hook, HookSettings } from '../../model/hook.js';
import type { Place } from '../../model/place.js';
import { insertNew, rowsOf, updateRows } from '../database/rows.js';
import { recordHookLanes } from '../queue/hook-lanes.js';
import { Repository } from '../repository.js';
import { hookOf, selectHooks } from './hook-rows.js';
import { saveRoutes } from './routes.js';

export interface NewHook extends Pick<Hook, 'id' | 'name' | 'createdBy'> {
  place?: Place;
  creatorId?: string;
  workflowUrl?: string;
  /** Another channel of the team has a hook of this name, so the name is unique only in this channel. */
  sharesName?: boolean;
}

export interface HookFilter {
  ids?: string[];
  spaceIds?: string[];
  conversationIds?: string[];
  /** Never matches a removed hook. */
  name?: string;
  ticket?: string;
  /** Which removed hooks to include. */
  removed?: 'all' | 'with-backlog';
  /** For paging: only the hooks that come after this one. */
  after?: Pick<Hook, 'name' | 'id'>;
  limit?: number;
}

/** In `live_name`, separates the name from a suffix that makes it unique. No name contains it. */
export const NAME_SEPARATOR = '\n';

export class HookStore extends Repository {
  /** Inserts a hook with default settings. Returns false if its id, or its name in its space, is taken. */
  async insert(hook: NewHook): Promise<boolean> {
    const suffix = hook.sharesName ? [hook.place?.id] : [];
    const isInserted = await insertNew(this.sql, 'hooks', {
      id: hook.id,
      name: hook.name,
      live_name: [hook.name.toLowerCase(), ...suffix].join(NAME_SEPARATOR),
      space_id: hook.place?.spaceId ?? null,
      conversation_id: hook.place?.id ?? null,
      created_by: hook.createdBy,
      creator_id: hook.creatorId ?? null,
      created_at: this.clock.now(),
      workflow_url: hook.workflowUrl === undefined ? null : this.vault.seal(hook.workflowUrl),
    });
    if (!isInserted) return false;
    await recordHookLanes(this.sql, [{ lane: hook.place?.id ?? hook.id, hook_id: hook.id }]);
    return true;
  }

  /** Frees a locked hook's name, which marks it as removed. Returns false if it was removed already. */
  async remove(id: string): Promise<boolean> {
    const hook = await rowsOf(this.sql, 'hooks', { id }).select('live_name').executeTakeFirst();
    return (
      Boolean(hook?.live_name) && updateRows(this.sql, 'hooks', { id }).set({ live_name: null })
    );
  }

  /** Also finds a removed hook, because its messages are still delivered. */
  async get(id: string): Promise<Hook | undefined> {
    const [hook] = await this.list({ ids: [id], removed: 'all' });
    return hook;
  }

  /** Sorted by name. */
  async list(filter: HookFilter = {}): Promise<Hook[]> {
    const { ids, spaceIds, conversationIds, name, ticket, removed, after, limit } = filter;
    let query = selectHooks(this.sql)
      .orderBy(raw`lower(h.name)`)
      .orderBy('h.id');
    if (ids) query = query.where('h.id', 'in', ids);
    if (spaceIds) query = query.where('h.space_id', 'in', spaceIds);
    if (conversationIds) query = query.where('h.conversation_id', 'in', conversationIds);
    if (ticket !== undefined) query = query.where('h.ticket', '=', ticket);
    if (name !== undefined) {
      const start = name.toLowerCase() + NAME_SEPARATOR;
      query = query.where(
        raw`substr(h.live_name || ${NAME_SEPARATOR}, 1, length(${start}))`,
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

  async settingsOf(id: string): Promise<HookSettings> {
    const row = await selectHooks(this.sql)
      .leftJoin('feeds as f', 'f.hook_id', 'h.id')
      .select(['h.alertmanager_secret', 'f.source'])
      .where('h.id', '=', id)
      .executeTakeFirstOrThrow();
    const { rules, proof } = hookOf(row, this.clock.now());
    const open = (sealed: Buffer | null): string | null => sealed && this.vault.open(sealed);
    const source = JSON.parse(open(row.source) ?? 'null') as FeedSource | null;
    return {
      rules: { ...rules, feed: rules.feed && source && { ...rules.feed, url: source.url } },
      proof,
      signingSecret: open(row.signing_secret),
      alertmanagerCredential: JSON.parse(
        open(row.alertmanager_secret) ?? 'null',
      ) as AlertmanagerCredential | null,
    };
  }

  /** The feed's address is stored here without its secrets. `FeedStore` keeps the whole one. */
  async saveSettings(id: string, settings: HookSettings): Promise<void> {
    const {
      rules: { routes, feed, ...rules },
      proof,
      signingSecret,
      alertmanagerCredential: credential,
    } = settings;
    await updateRows(this.sql, 'hooks', { id }).set({
      rules: JSON.stringify({ ...rules, feed: feed && { ...feed, url: shownUrl(feed.url) } }),
      proof: proof && JSON.stringify(proof),
      signing_secret: signingSecret === null ? null : this.vault.seal(signingSecret),
      alertmanager_secret: credential && this.vault.seal(JSON.stringify(credential)),
    });
    await saveRoutes(this.sql, id, routes);
  }

  async secretOf(
    id: string,
    column: 'workflow_url' | 'signing_secret' | 'alertmanager_secret',
  ): Promise<string | undefined> {
    const hook = await rowsOf(this.sql, 'hooks', { id }).select(column).executeTakeFirst();
    const sealed = hook?.[column];
    return sealed ? this.vault.open(sealed) : undefined;
  }

  /** The origin is checked here too, since the address may change while a click is under way. */
  async alertmanagerAuthorization(id: string, origin: string): Promise<string | undefined> {
    const stored = await this.secretOf(id, 'alertmanager_secret');
    const credential = stored ? (JSON.parse(stored) as AlertmanagerCredential) : undefined;
    return credential?.origin === origin ? credential.authorization : undefined;
  }
}
