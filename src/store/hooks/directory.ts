import { EventEmitter } from 'node:events';
import type { Place, Space } from '../../model/place.js';
import { insertNew, rowsOf, updateRows, upsert } from '../database/rows.js';
import type { Sql } from '../database/tables.js';

interface PlaceFilter {
  ids?: string[];
  spaceIds?: string[];
  /** Selects only places that have a hook. A removed hook counts while its messages are queued. */
  withHooks?: boolean;
}

/** The teams, channels and chats that the bot has met. */
export class Directory extends EventEmitter<{ met: []; goneOrBack: [] }> {
  constructor(private readonly sql: Sql) {
    super();
  }

  /** Upserts a space. Most activities carry no name, and then the stored name is kept. */
  async learnSpace({ id, kind, tenantId, serviceUrl, name }: Space): Promise<void> {
    const known = { tenant_id: tenantId, service_url: serviceUrl, name: name ?? undefined };
    await this.sql
      .insertInto('spaces')
      .values({ id, kind, ...known })
      .onConflict((conflict) => conflict.column('id').doUpdateSet(known))
      .execute();
  }

  async learnConversation(spaceId: string, id: string, name?: string | null): Promise<void> {
    await upsert(this.sql, 'conversations', 'id', [
      { id, space_id: spaceId, name: name ?? undefined },
    ]);
    this.emit('met');
  }

  async learnChannels(spaceId: string, channels: { id: string; name: string }[]): Promise<void> {
    const rows = new Map(channels.map(({ id, name }) => [id, { id, name, space_id: spaceId }]));
    const known = await this.places({ spaceIds: [spaceId] });
    // Usually nothing has changed, and skipping the known channels then saves a commit.
    for (const { id, name } of known) if (rows.get(id)?.name === name) rows.delete(id);
    await upsert(this.sql, 'conversations', 'id', [...rows.values()]);
    this.emit('met');
  }

  /** Records where a user has used Hookline. This grants nothing: it says which rosters to check. */
  async learnUser(spaceId: string, userId: string): Promise<void> {
    await insertNew(this.sql, 'acquaintances', { user_id: userId, space_id: spaceId });
  }

  async spacesUsedBy(userId: string): Promise<string[]> {
    const rows = await rowsOf(this.sql, 'acquaintances', { user_id: userId })
      .select('space_id')
      .execute();
    return rows.map((row) => row.space_id);
  }

  /** Points the team or chat of a conversation at another Bot Connector. */
  async moveService(conversationId: string, serviceUrl: string): Promise<void> {
    const spaceId = rowsOf(this.sql, 'conversations', { id: conversationId }).select('space_id');
    await this.sql
      .updateTable('spaces')
      .set({ service_url: serviceUrl })
      .where('id', 'in', spaceId)
      .execute();
  }

  async setSpaceGone(id: string, reason: string | null): Promise<void> {
    await updateRows(this.sql, 'spaces', { id }).set({ gone_reason: reason });
    this.emit('goneOrBack');
  }

  async setConversationGone(id: string, reason: string | null): Promise<void> {
    await updateRows(this.sql, 'conversations', { id }).set({ gone_reason: reason });
    this.emit('goneOrBack');
  }

  /** Clears `gone_reason` on a space and its conversations, except where the reason is `except`. */
  async revive(spaceId: string, except: string): Promise<void> {
    await this.setSpaceGone(spaceId, null);
    await this.sql
      .updateTable('conversations')
      .set({ gone_reason: null })
      .where('space_id', '=', spaceId)
      .where('gone_reason', '!=', except)
      .execute();
    this.emit('goneOrBack');
  }

  /** Returns true if the flag changed, so that only one of two install events sends a greeting. */
  async setGreeted(spaceId: string, greeted: boolean): Promise<boolean> {
    // An app that leaves a team has left all of its channels.
    if (!greeted) {
      await updateRows(this.sql, 'conversations', { space_id: spaceId }).set({ greeted: 0 });
    }
    return updateRows(this.sql, 'spaces', { id: spaceId, greeted: Number(!greeted) }).set({
      greeted: Number(greeted),
    });
  }

  /** Like `setGreeted`, for one channel or chat. */
  setConversationGreeted(id: string, greeted: boolean): Promise<boolean> {
    return updateRows(this.sql, 'conversations', { id, greeted: Number(!greeted) }).set({
      greeted: Number(greeted),
    });
  }

  async place(id: string): Promise<Place | undefined> {
    const [place] = await this.places({ ids: [id] });
    return place;
  }

  places({ ids, spaceIds, withHooks }: PlaceFilter = {}): Promise<Place[]> {
    let query = this.sql
      .selectFrom('conversations as c')
      .innerJoin('spaces as s', 's.id', 'c.space_id')
      .select(({ fn }) => [
        'c.id',
        'c.name',
        's.id as spaceId',
        's.name as spaceName',
        's.kind',
        's.tenant_id as tenantId',
        's.service_url as serviceUrl',
        fn.coalesce('s.gone_reason', 'c.gone_reason').as('goneReason'),
      ])
      .orderBy('s.name')
      .orderBy('c.name');
    if (ids) query = query.where('c.id', 'in', ids);
    if (spaceIds) query = query.where('s.id', 'in', spaceIds);
    if (withHooks) {
      query = query.where((where) =>
        where.exists(
          where
            .selectFrom('hooks as h')
            .select('h.id')
            .whereRef('h.conversation_id', '=', 'c.id')
            .where((hook) => hook('h.live_name', 'is not', null).or('h.backlog', '>', 0)),
        ),
      );
    }
    return query.execute();
  }

  installedTeams(ids?: string[]): Promise<Space[]> {
    const query = rowsOf(this.sql, 'spaces', { kind: 'team' })
      .select(['id', 'kind', 'name', 'tenant_id as tenantId', 'service_url as serviceUrl'])
      .where('gone_reason', 'is', null);
    return (ids ? query.where('id', 'in', ids) : query).execute();
  }
}
