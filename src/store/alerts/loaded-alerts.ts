import type { Alert, AlertChanges, KnownAlerts, Membership } from '../../model/alert.js';
import type { Vault } from '../../runtime/secrets.js';
import { rowsOf, upsert } from '../database/rows.js';
import type { Sql, Tables } from '../database/tables.js';
import type { Accounts } from '../queue/accounts.js';
import { bytesOfAlert, bytesOfMember } from './alert-bytes.js';
import type { InUse } from './alert-eviction.js';
import { alertOf } from './alerts.js';

/** An alert from before schema 19 may have very many members. Its later posts find the rest. */
const MOST_UNNAMED = 10_000;

const MEMBERSHIP = [
  'id',
  'hook_id as hookId',
  'alert_id as alertId',
  'rank',
  'left_at as leftAt',
] as const;

/**
 * The alerts that one write has loaded, with their members. They are read once and saved once,
 * however many posts of a group commit change them. The write must have locked their hooks.
 */
export class LoadedAlerts implements KnownAlerts {
  /** `bytes` is what the alert's hook has been charged for it. */
  private readonly alerts = new Map<string, { alert: Alert; bytes: number }>();
  private readonly memberships = new Map<string, Membership>();
  /** By alert, the members that have not left it. */
  private readonly present = new Map<string, Set<Membership>>();
  private readonly changedAlerts = new Map<string, Alert>();
  private readonly changedMemberships = new Map<string, Membership>();

  constructor(
    private readonly sql: Sql,
    private readonly vault: Vault,
    private readonly accounts: Accounts,
  ) {}

  /** Loads memberships by id, with their alerts and the other members that those alerts still have. */
  async loadByMembers(ids: string[]): Promise<Alert[]> {
    if (ids.length === 0) return [];
    const all = this.sql.selectFrom('alert_members').select(MEMBERSHIP);
    for (const row of await all.where('id', 'in', ids).execute()) this.put(row);
    if (this.memberships.size === 0) return [];
    const alertIds = [...this.present.keys()];
    const unnamed = all
      .where('alert_id', 'in', alertIds)
      .where('left_at', 'is', null)
      .where('id', 'not in', [...this.memberships.keys()])
      .limit(MOST_UNNAMED);
    for (const row of await unnamed.execute()) this.put(row);
    return this.load(alertIds);
  }

  async load(ids: string[]): Promise<Alert[]> {
    const query = rowsOf(this.sql, 'alerts', { id: ids }).select(['content', 'bytes']);
    return (await query.execute()).flatMap((row) => {
      const alert = alertOf(row, this.vault);
      if (alert) this.alerts.set(alert.id, { alert, bytes: row.bytes });
      return alert ?? [];
    });
  }

  alert(id: string): Alert | undefined {
    return this.alerts.get(id)?.alert;
  }

  membership(id: string): Membership | undefined {
    return this.memberships.get(id);
  }

  membersOf(alertId: string): Membership[] {
    return [...(this.present.get(alertId) ?? [])];
  }

  inUse(): InUse {
    return { alertIds: [...this.alerts.keys()], memberIds: [...this.memberships.keys()] };
  }

  /** How many more bytes the hook would hold after `apply`. A resolution gives a negative number. */
  growthBy({ alerts, memberships }: AlertChanges): number {
    const bytesOf = (one?: Membership): number => bytesOfMember(one && rowOf(one));
    let bytes = 0;
    for (const next of alerts) bytes += bytesOfAlert(next) - (this.alerts.get(next.id)?.bytes ?? 0);
    for (const next of memberships) bytes += bytesOf(next) - bytesOf(this.membership(next.id));
    return bytes;
  }

  /** The changes must all belong to one hook, which is charged for them. */
  apply(changes: AlertChanges): void {
    const account = this.accounts.get(changes.alerts[0]?.hookId ?? null);
    if (account) account.storedBytes += this.growthBy(changes);
    for (const alert of changes.alerts) {
      this.alerts.set(alert.id, { alert, bytes: bytesOfAlert(alert) });
      this.changedAlerts.set(alert.id, alert);
    }
    for (const membership of changes.memberships) {
      this.put(membership);
      this.changedMemberships.set(membership.id, membership);
    }
  }

  async save(): Promise<void> {
    const rows = Array.from(this.changedAlerts.values(), (alert) => ({
      id: alert.id,
      hook_id: alert.hookId,
      key: alert.key,
      resolved: Number(alert.resolved),
      updated_at: alert.updatedAt,
      content: this.vault.seal(JSON.stringify(alert)),
      bytes: bytesOfAlert(alert),
    }));
    await upsert(this.sql, 'alerts', 'id', rows);
    const members = Array.from(this.changedMemberships.values(), rowOf);
    await upsert(this.sql, 'alert_members', 'id', members);
  }

  private put(membership: Membership): void {
    const { id, alertId, leftAt } = membership;
    const before = this.memberships.get(id);
    if (before) this.present.get(before.alertId)?.delete(before);
    this.memberships.set(id, membership);
    const present = this.present.get(alertId) ?? new Set();
    this.present.set(alertId, leftAt === null ? present.add(membership) : present);
  }
}

function rowOf({ id, hookId, alertId, rank, leftAt }: Membership): Tables['alert_members'] {
  return { id, hook_id: hookId, alert_id: alertId, rank, left_at: leftAt };
}
