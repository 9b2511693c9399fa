import { sql } from 'kysely';
import { REPEAT_WINDOW } from '../../model/alert.js';
import { DAY } from '../../runtime/clock.js';
import { rowsOf } from '../database/rows.js';
import type { Sql } from '../database/tables.js';
import { ROW_BYTES, type Account } from '../queue/accounts.js';
import { MEMBER_BYTES } from './alert-bytes.js';
import { deleteAlerts, deleteMembers, HAS_NO_MEMBERS } from './alert-deletion.js';

/** Which ended alerts may be evicted: `old` ones ended over a day ago; `recent` allows newer ones. */
export type EndedAge = 'old' | 'recent';

/** The batch is small, because each alert may have a thousand members. */
const ABANDONED_AT_ONCE = 20;

/** The rows that the current write has loaded into memory, which must not be evicted. */
export interface InUse {
  alertIds: string[];
  memberIds: string[];
}

/**
 * Makes room in a full hook by deleting resolved alerts, and members that have left their groups. A
 * firing alert is deleted only as a last resort, since its next post is then announced again and its
 * escalation is lost. An instance serves one transaction, which must have locked the hooks.
 */
export class AlertEviction {
  /** The searches that found nothing, so that they are not repeated for each post of a commit. */
  private readonly exhausted = new Set<string>();

  constructor(
    private readonly transaction: Sql,
    private readonly now: number,
    private readonly inUse: () => InUse,
  ) {}

  /** Deletes ended rows, oldest first, until the hook stores at most `target` bytes or none is left. */
  async shrink(account: Account, target: number, age: EndedAge): Promise<void> {
    const search = `${account.id} ${age}`;
    if (account.storedBytes <= target || this.exhausted.has(search)) return;
    const { transaction } = this;
    const { alertIds, memberIds } = this.inUse();
    const accounts = new Map([[account.id, account]]);
    const rowsToDelete = (bytes: number): number =>
      Math.ceil((account.storedBytes - target) / bytes);
    // The slower Alertmanager of a high-availability pair may still report a just-resolved alert.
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
      .where('id', 'not in', memberIds)
      .orderBy('left_at');
    const alerts = rowsOf(transaction, 'alerts', { hook_id: account.id })
      .select('id')
      .where('resolved', '=', sql.lit(1))
      .where('updated_at', '<', endedBefore)
      .where(HAS_NO_MEMBERS)
      .where('id', 'not in', alertIds)
      .orderBy('updated_at');

    // Members first, so that the search for alerts does not pass thousands that still have some.
    while (account.storedBytes > target) {
      const someMembers = sql<boolean>`id in ${members.limit(rowsToDelete(MEMBER_BYTES))}`;
      const someAlerts = sql<boolean>`id in ${alerts.limit(rowsToDelete(2 * ROW_BYTES))}`;
      const deleted =
        (await deleteMembers(transaction, accounts, someMembers)) ||
        (await deleteAlerts(transaction, accounts, someAlerts));
      if (deleted === 0) return void this.exhausted.add(search);
    }
  }

  /** Like `shrink`, for firing alerts with no post for a day. Some senders never resolve alerts. */
  async forgetAbandoned(account: Account, target: number): Promise<void> {
    const { transaction } = this;
    const accounts = new Map([[account.id, account]]);
    const oldest = rowsOf(transaction, 'alerts', { hook_id: account.id })
      .select('id')
      .where('resolved', '=', sql.lit(0))
      .where('updated_at', '<', Math.floor(this.now) - DAY)
      .where('id', 'not in', this.inUse().alertIds)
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
