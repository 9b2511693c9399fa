import { sql } from 'kysely';
import { REPEAT_WINDOW } from '../../model/alert.js';
import { DAY } from '../../runtime/clock.js';
import type { Sql } from '../database/tables.js';
import { ROW_BYTES, type Account } from '../queue/accounts.js';
import { MEMBER_BYTES } from './alert-bytes.js';
import { deleteAlerts, deleteMembers, HAS_NO_MEMBERS } from './alert-deletion.js';

/** `old` is what ended more than a day ago, and `recent` includes what has ended since. */
export type EndedAge = 'old' | 'recent';

/** Few, because each one may have a thousand members. */
const ABANDONED_AT_ONCE = 20;

/** The rows that a commit holds in memory, and so must not delete. */
export interface InUse {
  alertIds: string[];
  memberIds: string[];
}

/**
 * Makes room in a full hook by forgetting resolved alerts, and members that have left their groups.
 * A firing alert goes only as a last resort, since its next post is announced again and its
 * escalation is lost. Good for one transaction that has locked the hooks.
 */
export class AlertEviction {
  /** Spares a full hook the same empty search for each post of a commit. */
  private readonly exhausted = new Set<string>();

  constructor(
    private readonly transaction: Sql,
    private readonly now: number,
    private readonly inUse: () => InUse,
  ) {}

  /** Deletes, oldest first, until the hook holds `target` bytes or has nothing more of this age. */
  async shrink(account: Account, target: number, age: EndedAge): Promise<void> {
    const search = `${account.id} ${age}`;
    if (account.storedBytes <= target || this.exhausted.has(search)) return;
    const { transaction } = this;
    const { alertIds, memberIds } = this.inUse();
    const accounts = new Map([[account.id, account]]);
    const rowsOf = (bytes: number): number => Math.ceil((account.storedBytes - target) / bytes);
    // The slower one of an HA pair may still report an alert that has just been resolved.
    const endedBefore = Math.floor(this.now) - (age === 'old' ? DAY : REPEAT_WINDOW.otherSource);
    const isInFiringAlert = sql<boolean>`(select resolved from alerts where id = m.alert_id) = 0`;

    const members = transaction
      .selectFrom('alert_members as m')
      .select('id')
      .where('hook_id', '=', account.id)
      .where('left_at', 'is not', null)
      .where((where) => {
        const hasLongLeft = where('left_at', '<', endedBefore);
        return age === 'old' ? hasLongLeft : hasLongLeft.or(isInFiringAlert);
      })
      .where('id', 'not in', ['', ...memberIds])
      .orderBy('left_at');
    const alerts = transaction
      .selectFrom('alerts')
      .select('id')
      .where('hook_id', '=', account.id)
      .where('resolved', '=', sql.lit(1))
      .where('updated_at', '<', endedBefore)
      .where(HAS_NO_MEMBERS)
      .where('id', 'not in', ['', ...alertIds])
      .orderBy('updated_at');

    // Members first, so that the search for alerts does not pass thousands that still have some.
    while (account.storedBytes > target) {
      const someMembers = sql<boolean>`id in ${members.limit(rowsOf(MEMBER_BYTES))}`;
      const someAlerts = sql<boolean>`id in ${alerts.limit(rowsOf(2 * ROW_BYTES))}`;
      const deleted =
        (await deleteMembers(transaction, accounts, someMembers)) ||
        (await deleteAlerts(transaction, accounts, someAlerts));
      if (deleted === 0) return void this.exhausted.add(search);
    }
  }

  /** As `shrink`, for firing alerts that no post has named for a day. Some senders never resolve one. */
  async forgetAbandoned(account: Account, target: number): Promise<void> {
    const { transaction } = this;
    const accounts = new Map([[account.id, account]]);
    const oldest = transaction
      .selectFrom('alerts')
      .select('id')
      .where('hook_id', '=', account.id)
      .where('resolved', '=', sql.lit(0))
      .where('updated_at', '<', Math.floor(this.now) - DAY)
      .where('id', 'not in', ['', ...this.inUse().alertIds])
      .orderBy('updated_at')
      .limit(ABANDONED_AT_ONCE);
    while (account.storedBytes > target) {
      const ids = (await oldest.execute()).map(({ id }) => id);
      if (ids.length === 0) return;
      await deleteMembers(transaction, accounts, sql`alert_id in (${sql.join(ids)})`);
      await deleteAlerts(transaction, accounts, sql`id in (${sql.join(ids)})`);
    }
  }
}
