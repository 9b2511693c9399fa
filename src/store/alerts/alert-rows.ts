import type { Alert } from '../../model/alert.js';
import { unlessDamaged, type Vault } from '../../runtime/secrets.js';
import { inChunks } from '../database/batched.js';
import type { Sql } from '../database/tables.js';

export async function loadAlerts(
  sql: Sql,
  vault: Vault,
  ids: Iterable<string>,
): Promise<Map<string, Alert>> {
  const alerts = new Map<string, Alert>();
  for (const chunk of inChunks([...new Set(ids)])) {
    const rows = await sql
      .selectFrom('alerts')
      .select('content')
      .where('id', 'in', chunk)
      .execute();
    for (const alert of rows.flatMap((row) => alertOf(row, vault) ?? []))
      alerts.set(alert.id, alert);
  }
  return alerts;
}

/** A damaged one counts as unknown, so that it does not fail the posts that share its commit. */
export function alertOf({ content }: { content: Buffer }, vault: Vault): Alert | undefined {
  return unlessDamaged(() => JSON.parse(vault.open(content)) as Alert);
}

/** Only while their hooks' accounts are locked. */
export async function saveAlerts(transaction: Sql, vault: Vault, alerts: Alert[]): Promise<void> {
  for (const chunk of inChunks(alerts)) {
    const rows = chunk.map((alert) => ({
      id: alert.id,
      hook_id: alert.hookId,
      key: alert.key,
      resolved: Number(alert.resolved),
      updated_at: alert.updatedAt,
      content: vault.seal(JSON.stringify(alert)),
    }));
    await transaction
      .insertInto('alerts')
      .values(rows)
      .onConflict((conflict) =>
        conflict.column('id').doUpdateSet((row) => ({
          resolved: row.ref('excluded.resolved'),
          updated_at: row.ref('excluded.updated_at'),
          content: row.ref('excluded.content'),
        })),
      )
      .execute();
  }
}
