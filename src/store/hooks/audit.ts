import { sql as raw, type RawBuilder } from 'kysely';
import { AUDIT_KEPT, type Actor, type AuditEvent } from '../../model/audit.js';
import { DAY } from '../../runtime/clock.js';
import { Repository } from '../repository.js';

/** An entry keeps the names that its hook, team and channel had, because it may outlive them. */
export interface AuditEntry extends AuditEvent {
  by: Actor;
  hookName: string;
  teamName: string | null;
  channelId: string | null;
  channelName: string | null;
}

export interface StoredEntry extends AuditEntry {
  seq: number;
  hookId: string;
  at: number;
}

export interface AuditFilter {
  hookId?: string;
  before?: number;
  limit: number;
}

export class AuditStore extends Repository {
  async add(hookId: string, at: number, entry: AuditEntry): Promise<void> {
    await this.sql.transaction().execute(async (transaction) => {
      await transaction
        .insertInto('audit')
        .values({ hook_id: hookId, at, entry: JSON.stringify(entry) })
        .execute();
      await transaction
        .deleteFrom('audit')
        .where('hook_id', '=', hookId)
        .where(isBeyond(AUDIT_KEPT.perHook, raw`where hook_id = ${hookId}`))
        .execute();
    });
  }

  /** Returns the newest entries first. */
  async list({ hookId, before, limit }: AuditFilter): Promise<StoredEntry[]> {
    let query = this.sql.selectFrom('audit').selectAll().orderBy('seq', 'desc').limit(limit);
    if (hookId !== undefined) query = query.where('hook_id', '=', hookId);
    if (before !== undefined) query = query.where('seq', '<', before);
    return (await query.execute()).map(({ seq, hook_id: id, at, entry }) => ({
      ...(JSON.parse(entry) as AuditEntry),
      seq,
      hookId: id,
      at,
    }));
  }
}

export function isExpiredEntry(now: number): RawBuilder<boolean> {
  return raw`at < ${now - AUDIT_KEPT.days * DAY} or ${isBeyond(AUDIT_KEPT.inAll, raw``)}`;
}

function isBeyond(count: number, among: RawBuilder<unknown>): RawBuilder<boolean> {
  return raw`seq <= (select seq from audit ${among} order by seq desc limit 1 offset ${count})`;
}
