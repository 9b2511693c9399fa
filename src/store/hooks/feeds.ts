import { randomUUID } from 'node:crypto';
import type { FeedEntry, FeedSource, FeedState, StoredFeed } from '../../model/feed.js';
import { deleteRows, rowsOf, updateRows, upsert } from '../database/rows.js';
import { Repository } from '../repository.js';

/** What is remembered of each hook's feed. Whoever saves a feed must also set its timer. */
export class FeedStore extends Repository {
  async get(hookId: string): Promise<StoredFeed | undefined> {
    const row = await this.sql
      .selectFrom('feeds')
      .innerJoin('hooks', 'hooks.id', 'feeds.hook_id')
      .select(['revision', 'source', 'seen', 'waiting', 'feed_state'])
      .where('hook_id', '=', hookId)
      .executeTakeFirst();
    if (!row?.feed_state) return undefined;
    return {
      hookId,
      revision: row.revision,
      source: JSON.parse(this.vault.open(row.source)) as FeedSource,
      seen: row.seen,
      waiting: JSON.parse(this.vault.open(row.waiting)) as FeedEntry[],
      state: JSON.parse(row.feed_state) as FeedState,
    };
  }

  /** Returns false if the feed has been saved or removed since this copy of it was read. */
  async isCurrent({ hookId, revision }: StoredFeed): Promise<boolean> {
    const feed = rowsOf(this.sql, 'feeds', { hook_id: hookId }).select('revision');
    return (await feed.executeTakeFirst())?.revision === revision;
  }

  async save({
    hookId,
    source,
    seen,
    waiting,
    state,
  }: Omit<StoredFeed, 'revision'>): Promise<void> {
    await this.setState(hookId, JSON.stringify(state));
    const row = {
      hook_id: hookId,
      revision: randomUUID(),
      source: this.vault.seal(JSON.stringify(source)),
      seen,
      waiting: this.vault.seal(JSON.stringify(waiting)),
    };
    await upsert(this.sql, 'feeds', 'hook_id', [row]);
  }

  async forget(hookId: string): Promise<void> {
    await this.setState(hookId, null);
    await deleteRows(this.sql, 'feeds', { hook_id: hookId });
  }

  private async setState(hookId: string, state: string | null): Promise<void> {
    await updateRows(this.sql, 'hooks', { id: hookId }).set({ feed_state: state });
  }
}
