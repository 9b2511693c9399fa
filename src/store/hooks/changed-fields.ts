import { isDeepStrictEqual } from 'node:util';
import { withDefaults, type Rules } from '../../model/rules.js';
import type { Vault } from '../../runtime/secrets.js';
import type { Sql } from '../database/tables.js';
import type { FeedSource } from './feeds.js';

/**
 * Does `work` with the hook locked, and gives the names of the fields that it changed. What is
 * stored is compared, so a form that sends back what it was shown has changed nothing.
 */
export function changedFields(
  { sql, vault, id }: { sql: Sql; vault: Vault; id: string },
  work: (transaction: Sql) => Promise<unknown>,
): Promise<string[]> {
  return sql.transaction().execute(async (transaction) => {
    await transaction.selectFrom('hooks').select('id').where('id', '=', id).forUpdate().execute();
    return changedFieldsIn({ sql: transaction, vault, id }, work);
  });
}

/** The same, in a transaction that has locked the hook. */
export async function changedFieldsIn(
  { sql: transaction, vault, id }: { sql: Sql; vault: Vault; id: string },
  work: (transaction: Sql) => Promise<unknown>,
): Promise<string[]> {
  const before = await fieldsOf(transaction, vault, id);
  await work(transaction);
  const after = await fieldsOf(transaction, vault, id);
  return Object.keys(after).filter((name) => !isDeepStrictEqual(before[name], after[name]));
}

async function fieldsOf(sql: Sql, vault: Vault, id: string): Promise<Record<string, unknown>> {
  const row = await sql
    .selectFrom('hooks as h')
    .leftJoin('hook_routes as r', 'r.hook_id', 'h.id')
    .leftJoin('feeds as f', 'f.hook_id', 'h.id')
    .select(['h.rules', 'h.signing_secret', 'h.proof', 'h.alertmanager_secret'])
    .select(['r.routes', 'f.source'])
    .where('h.id', '=', id)
    .executeTakeFirst();
  if (!row) return {};
  const { buttons, ...rules } = withDefaults(JSON.parse(row.rules ?? '{}') as Partial<Rules>);
  const source = row.source && (JSON.parse(vault.open(row.source)) as FeedSource);
  return {
    ...rules,
    ...Object.fromEntries(Object.entries(buttons).map(([name, rule]) => [`buttons.${name}`, rule])),
    expiresAt: rules.expiresAt && Date.parse(rules.expiresAt),
    routes: JSON.parse(row.routes ?? '[]') as unknown,
    feed: rules.feed && { ...rules.feed, url: source?.url },
    signingSecret: row.signing_secret && vault.open(row.signing_secret),
    proof: row.proof,
    alertmanagerCredential: row.alertmanager_secret && vault.open(row.alertmanager_secret),
  };
}
