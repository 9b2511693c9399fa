import type { Migration } from './migration.js';

export const actions: Migration = async ({ schema }, engine) => {
  const bytes = engine === 'sqlite' ? 'blob' : 'bytea';
  await schema.alterTable('hooks').addColumn('rules', 'text').execute();
  await schema.alterTable('messages').addColumn('card_id', 'text').execute();

  await schema
    .createTable('actions')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('hook_id', 'text', (column) => column.notNull())
    .addColumn('message_id', 'text', (column) => column.notNull())
    .addColumn('card_id', 'text', (column) => column.notNull())
    .addColumn('callback', bytes, (column) => column.notNull())
    .addColumn('retired', 'integer', (column) => column.notNull().defaultTo(0))
    .addColumn('expires_at', 'bigint', (column) => column.notNull())
    .execute();
  await schema.createIndex('actions_card').on('actions').column('card_id').execute();

  await schema
    .createTable('clicks')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('action_id', 'text', (column) => column.notNull())
    .addColumn('hook_id', 'text', (column) => column.notNull())
    .addColumn('message_id', 'text', (column) => column.notNull())
    .addColumn('conversation_id', 'text', (column) => column.notNull())
    .addColumn('button', 'text', (column) => column.notNull())
    .addColumn('user_id', 'text', (column) => column.notNull())
    .addColumn('user_name', 'text', (column) => column.notNull())
    .addColumn('request_key', 'text', (column) => column.notNull())
    .addColumn('content_key', 'text', (column) => column.notNull())
    .addColumn('outcome', 'text', (column) => column.notNull())
    .addColumn('detail', 'text')
    .addColumn('owner', 'text')
    .addColumn('clicked_at', 'bigint', (column) => column.notNull())
    .addColumn('finished_at', 'bigint')
    .addUniqueConstraint('clicks_request', ['action_id', 'request_key'])
    .execute();
  await schema.createIndex('clicks_log').on('clicks').columns(['hook_id', 'clicked_at']).execute();
  await schema.createIndex('clicks_outcome').on('clicks').column('outcome').execute();

  await schema
    .createTable('signing_keys')
    .addColumn('period', 'integer', (column) => column.primaryKey())
    .addColumn('jwk', bytes, (column) => column.notNull())
    .execute();
};
