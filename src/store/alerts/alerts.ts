import { sql as raw, type Expression, type SqlBool } from 'kysely';
import type { Alert } from '../../model/alert.js';
import { unlessDamaged, type Vault } from '../../runtime/secrets.js';
import type { CardLocation } from '../cards/cards.js';
import { rowsOf } from '../database/rows.js';
import { KeyLanes } from '../queue/key-lanes.js';
import { Repository } from '../repository.js';

const MAX_HOOKS = 500;

/** Reads alerts. A write changes them through its `LoadedAlerts`. */
export class AlertStore extends Repository {
  async get(id: string): Promise<Alert | undefined> {
    return (await this.list([id]))[0];
  }

  async list(ids: string[]): Promise<Alert[]> {
    if (ids.length === 0) return [];
    const rows = await rowsOf(this.sql, 'alerts', { id: ids }).select('content').execute();
    return rows.flatMap((row) => alertOf(row, this.vault) ?? []);
  }

  /** Returns where the alert has a card, plus its lanes, since a card may not be recorded yet. */
  async whereShown(alert: Alert): Promise<Set<string>> {
    const cards = await rowsOf(this.sql, 'cards', { alert_id: alert.id })
      .select('placement')
      .execute();
    const conversations = cards.flatMap(
      ({ placement }) => (JSON.parse(placement) as CardLocation).threadId?.split(';', 1) ?? [],
    );
    const keyLanes = await new KeyLanes(this.sql, this.vault, this.clock).load([alert]);
    return new Set([...conversations, ...keyLanes.get(alert).lanes]);
  }

  /** The ids of the hooks that have an alert firing in a channel or chat. */
  async hooksFiringIn(
    conversationId: string,
    { isPersonal }: { isPersonal: boolean },
  ): Promise<string[]> {
    let query = this.sql
      .selectFrom('alerts')
      .select('hook_id')
      .distinct()
      .where(isFiringIn(conversationId));
    // A personal chat's lanes are named for the person, and not for the chat.
    if (!isPersonal) {
      const posting = rowsOf(this.sql, 'hook_lanes', { lane: conversationId });
      query = query.where('hook_id', 'in', posting.select('hook_lanes.hook_id'));
    }
    return (await query.limit(MAX_HOOKS).execute()).map((row) => row.hook_id);
  }

  /** Returns the hooks' most recently updated alerts that fire in a conversation, and the total. */
  async firingIn(
    conversationId: string,
    hookIds: string[],
    limit: number,
  ): Promise<{ alerts: Alert[]; total: number }> {
    const rows = await rowsOf(this.sql, 'alerts', { hook_id: hookIds })
      .select(['content', raw<number>`cast(count(*) over () as integer)`.as('total')])
      .where(isFiringIn(conversationId))
      .orderBy('updated_at', 'desc')
      .limit(limit)
      .execute();
    const alerts = rows.flatMap((row) => alertOf(row, this.vault) ?? []);
    return { alerts, total: rows[0]?.total ?? 0 };
  }
}

/** A damaged alert counts as unknown, so that it does not fail the posts that share its commit. */
export function alertOf({ content }: { content: Buffer }, vault: Vault): Alert | undefined {
  return unlessDamaged(() => JSON.parse(vault.open(content)) as Alert);
}

/** Matches firing alerts that were routed to the conversation, sent or not, or have a card there. */
function isFiringIn(conversationId: string): Expression<SqlBool> {
  // The two engines share no function that finds a string, and SQLite's LIKE ignores case.
  const contains = (text: Expression<unknown>, part: string): Expression<SqlBool> =>
    raw`replace(${text}, ${part}, '') != ${text}`;
  const lanes = raw`(${'\n'} || key_lanes.lanes || ${'\n'})`;
  return raw`alerts.resolved = 0 and (
    exists (
      select 1 from key_lanes
      where key_lanes.id = alerts.hook_id || ' ' || alerts.key
        and ${contains(lanes, `\n${conversationId}\n`)}
    ) or exists (
      select 1 from cards
      where cards.alert_id = alerts.id
        and ${contains(raw.ref('cards.placement'), `"threadId":${JSON.stringify(conversationId)}`)}
    )
  )`;
}
