import { sql } from 'kysely';
import type { Migration } from './migration.js';

export const cards: Migration = async ({ schema }, engine) => {
  for (const column of ['key', 'thread_key', 'idempotency_key']) {
    await schema.alterTable('messages').addColumn(column, 'text').execute();
  }
  await schema.alterTable('messages').addColumn('retry_at', 'bigint').execute();
  await schema
    .alterTable('messages')
    .addColumn('shrinks', 'integer', (column) => column.notNull().defaultTo(0))
    .execute();
  await schema
    .createIndex('messages_idempotency')
    .unique()
    .on('messages')
    .columns(['hook_id', 'idempotency_key'])
    .where(sql.ref('idempotency_key'), 'is not', null)
    .execute();

  await schema
    .alterTable('hooks')
    .addColumn('workflow_url', engine === 'sqlite' ? 'blob' : 'bytea')
    .execute();

  await schema
    .createTable('cards')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('hook_id', 'text', (column) => column.notNull())
    .addColumn('key', 'text')
    .addColumn('message_id', 'text', (column) => column.notNull())
    .addColumn('resolved', 'integer', (column) => column.notNull())
    .addColumn('placement', 'text', (column) => column.notNull())
    .addColumn('updated_at', 'bigint', (column) => column.notNull())
    .addUniqueConstraint('cards_key', ['hook_id', 'key'])
    .execute();

  await schema
    .createTable('budgets')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('sends', 'text', (column) => column.notNull())
    .execute();
};
