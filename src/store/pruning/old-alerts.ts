import { sql } from 'kysely';
import { deleteAlerts, deleteMembers, HAS_NO_MEMBERS } from '../alerts/alert-deletion.js';
import type { Sql } from '../database/tables.js';
import { withAccounts, type Accounts } from '../queue/accounts.js';
import { BATCH, type Deletion } from './deletion.js';

/** Rows that are older than these times are deleted. */
interface Cutoffs {
  /** For a member that has resolved while its group goes on firing. */
  endedMembers: number;
  resolved: number;
  /** For an alert or a member that was still firing when its sender last reported it. */
  firing: number;
}

/** Each batch locks its hooks and checks its rows again, since a post may have revived them. */
export function oldAlertDeletions(database: Sql, before: Cutoffs): Deletion[] {
  const isOld = sql<boolean>`(updated_at < ${before.firing} or (resolved = 1 and updated_at < ${before.resolved}))`;
  const ofOldAlert = sql<boolean>`alert_id in (select id from alerts where ${isOld})`;
  const hasLongLeft = sql<boolean>`(left_at < ${before.endedMembers}
    and (rank is null or left_at < ${before.firing})
    and alert_id in (select id from alerts where resolved = 0))`;

  const members = [ofOldAlert, hasLongLeft].map((condition) => async () => {
    const found = database.selectFrom('alert_members').select(['id', 'hook_id']).where(condition);
    return withHooksLocked(
      database,
      await found.limit(BATCH).execute(),
      (transaction, accounts, ids) =>
        deleteMembers(transaction, accounts, sql`id in (${sql.join(ids)}) and ${condition}`),
    );
  });
  const alerts = async (): Promise<number> => {
    const found = database
      .selectFrom('alerts')
      .select(['id', 'hook_id'])
      .where(isOld)
      .where(HAS_NO_MEMBERS);
    return withHooksLocked(
      database,
      await found.limit(BATCH).execute(),
      (transaction, accounts, ids) =>
        deleteAlerts(transaction, accounts, sql`id in (${sql.join(ids)}) and ${isOld}`),
    );
  };
  return [...members, alerts];
}

async function withHooksLocked(
  database: Sql,
  rows: { id: string; hook_id: string | null }[],
  work: (transaction: Sql, accounts: Accounts, ids: string[]) => Promise<number>,
): Promise<number> {
  if (rows.length === 0) return 0;
  const [ids, hookIds] = [rows.map(({ id }) => id), rows.map((row) => row.hook_id)];
  return database
    .transaction()
    .execute((transaction) =>
      withAccounts(transaction, hookIds, (accounts) => work(transaction, accounts, ids)),
    );
}
