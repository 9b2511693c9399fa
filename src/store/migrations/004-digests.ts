import { sql } from 'kysely';
import type { Migration } from './migration.js';

export const digests: Migration = async ({ schema }) => {
  await schema
    .createTable('digests')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('content', 'text', (column) => column.notNull())
    .addColumn('updated_at', 'bigint', (column) => column.notNull())
    .execute();
  await schema.alterTable('cards').addColumn('digest_id', 'text').execute();
  await schema.alterTable('messages').addColumn('shown_as', 'text').execute();
  await schema
    .alterTable('messages')
    .addColumn('replays', 'integer', (column) => column.notNull().defaultTo(0))
    .execute();

  await schema
    .createIndex('messages_pending_edits')
    .on('messages')
    .columns(['hook_id', 'key', 'seq'])
    .where(sql.ref('status'), '=', 'queued')
    .where('key', 'is not', null)
    .execute();
  await schema
    .createIndex('messages_failed')
    .on('messages')
    .columns(['hook_id', 'seq'])
    .where(sql.ref('status'), '=', 'failed')
    .execute();
  await schema
    .createIndex('messages_settled')
    .on('messages')
    .columns(['status', 'settled_at'])
    .where('settled_at', 'is not', null)
    .execute();

  const ages = [
    ['cards', 'updated_at'],
    ['digests', 'updated_at'],
    ['actions', 'expires_at'],
    ['clicks', 'clicked_at'],
  ] as const;
  for (const [table, column] of ages)
    await schema.createIndex(`${table}_age`).on(table).column(column).execute();
  await schema
    .createIndex('seen_activities_age')
    .on('seen_activities')
    .column('expires_at')
    .where('expires_at', 'is not', null)
    .execute();
};
