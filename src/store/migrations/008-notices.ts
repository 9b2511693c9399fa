import { sql } from 'kysely';
import type { Migration } from './migration.js';

/** The part of schema 8 that records what a hook's channel has been told. */
export const notices: Migration = async (database) => {
  const hooks = database.schema.alterTable('hooks');
  for (const name of ['failures_told_through', 'delay_told_at', 'requeued_at', 'loss_told'])
    await hooks.addColumn(name, 'bigint', (column) => column.notNull().defaultTo(0)).execute();
  await hooks.addColumn('untold_expiry', 'bigint').execute();
  await hooks.addColumn('untold_refusal', 'text').execute();
  await sql`create index messages_failures on messages (hook_id, settled_at)
    where status = 'failed' and shown_as is null`.execute(database);

  // What failed or expired before the upgrade is not news.
  await sql`update hooks set failures_told_through = coalesce((
    select max(settled_at) from messages
    where hook_id = hooks.id and status = 'failed' and shown_as is null
  ), 0)`.execute(database);
  const expiring = sql<{ id: string; rules: string }>`
    select id, rules from hooks where rules like '%"expiresAt":"%'`;
  for (const { id, rules } of (await expiring.execute(database)).rows) {
    const at = Date.parse((JSON.parse(rules) as { expiresAt: string }).expiresAt);
    if (at > Date.now())
      await sql`update hooks set untold_expiry = ${at} where id = ${id}`.execute(database);
  }
};
