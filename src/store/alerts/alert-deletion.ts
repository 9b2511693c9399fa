import { sql, type Expression, type SqlBool } from 'kysely';
import type { Sql } from '../database/tables.js';
import type { Accounts } from '../queue/accounts.js';
import { bytesOfMember } from './alert-bytes.js';

// The caller must have locked the rows' hooks. Both functions subtract the rows from the hooks'
// stored bytes, and return the number of rows deleted.

export async function deleteMembers(
  transaction: Sql,
  accounts: Accounts,
  condition: Expression<SqlBool>,
): Promise<number> {
  const deleted = await transaction
    .deleteFrom('alert_members')
    .where(condition)
    .returning(['hook_id', 'left_at'])
    .execute();
  for (const member of deleted) refund(accounts, member.hook_id, bytesOfMember(member));
  return deleted.length;
}

/** An alert's members must be deleted before the alert. */
export const HAS_NO_MEMBERS = sql<boolean>`not exists (select 1 from alert_members where alert_id = alerts.id)`;

export async function deleteAlerts(
  transaction: Sql,
  accounts: Accounts,
  condition: Expression<SqlBool>,
): Promise<number> {
  const deleted = await transaction
    .deleteFrom('alerts')
    .where(condition)
    .where(HAS_NO_MEMBERS)
    .returning(['hook_id', 'bytes'])
    .execute();
  for (const { hook_id, bytes } of deleted) refund(accounts, hook_id, bytes);
  return deleted.length;
}

function refund(accounts: Accounts, hookId: string | null, bytes: number): void {
  const account = accounts.get(hookId);
  if (account) account.storedBytes -= bytes;
}
