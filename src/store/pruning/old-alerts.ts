import { sql, type RawBuilder } from 'kysely';
import { deleteAlerts, deleteMembers, HAS_NO_MEMBERS } from '../alerts/alert-deletion.js';
import type { Sql } from '../database/tables.js';
import { withLockedHooks } from '../queue/accounts.js';
import { BATCH, type Deletion } from './deletion.js';

/** Rows that are older than these times are deleted. */
interface Cutoffs {
  /** For a member that has resolved while its group goes on firing. */
  endedMembers: number;
  resolved: number;
  /** For an alert or a member that was still firing when its sender last reported it. */
  firing: number;
}

export function oldAlertDeletions(database: Sql, before: Cutoffs): Deletion[] {
  const isOld = sql<boolean>`(updated_at < ${before.firing} or (resolved = 1 and updated_at < ${before.resolved}))`;
  const ofOldAlert = sql<boolean>`alert_id in (select id from alerts where ${isOld})`;
  const hasLongLeft = sql<boolean>`(left_at < ${before.endedMembers}
    and (rank is null or left_at < ${before.firing})
    and alert_id in (select id from alerts where resolved = 0))`;

  return [
    () => deleteBatch(database, 'alert_members', ofOldAlert),
    () => deleteBatch(database, 'alert_members', hasLongLeft),
    () => deleteBatch(database, 'alerts', sql`${isOld} and ${HAS_NO_MEMBERS}`),
  ];
}

/** Checks the condition again once the hooks are locked, since a post may have revived a row. */
async function deleteBatch(
  database: Sql,
  table: 'alerts' | 'alert_members',
  condition: RawBuilder<boolean>,
): Promise<number> {
  const found = database.selectFrom(table).select(['id', 'hook_id']).where(condition);
  const rows = await found.limit(BATCH).execute();
  if (rows.length === 0) return 0;
  const hookIds = rows.map((row) => row.hook_id);
  const isStillOld = sql<boolean>`id in (${sql.join(rows.map(({ id }) => id))}) and ${condition}`;
  const deleteFound = table === 'alerts' ? deleteAlerts : deleteMembers;
  return withLockedHooks(database, hookIds, (transaction, accounts) =>
    deleteFound(transaction, accounts, isStillOld),
  );
}
