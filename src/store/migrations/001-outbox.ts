import { sql } from 'kysely';
import type { Migration } from './migration.js';

export const outbox: Migration = async ({ schema }, engine) => {
  await schema
    .createTable('spaces')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('kind', 'text', (column) => column.notNull())
    .addColumn('tenant_id', 'text', (column) => column.notNull())
    .addColumn('name', 'text')
    .addColumn('service_url', 'text', (column) => column.notNull())
    .addColumn('gone_reason', 'text')
    .addColumn('greeted', 'integer', (column) => column.notNull().defaultTo(0))
    .execute();

  await schema
    .createTable('conversations')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('space_id', 'text', (column) => column.notNull().references('spaces.id'))
    .addColumn('name', 'text')
    .addColumn('gone_reason', 'text')
    .execute();

  await schema
    .createTable('hooks')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('name', 'text', (column) => column.notNull())
    .addColumn('live_name', 'text')
    .addColumn('space_id', 'text', (column) => column.references('spaces.id'))
    .addColumn('conversation_id', 'text', (column) => column.references('conversations.id'))
    .addColumn('created_by', 'text', (column) => column.notNull())
    .addColumn('created_at', 'bigint', (column) => column.notNull())
    .addColumn('backlog', 'integer', (column) => column.notNull().defaultTo(0))
    .addColumn('ticket', 'text')
    .addColumn('ticket_user', 'text')
    .addUniqueConstraint('hooks_name', ['space_id', 'live_name'])
    .execute();

  await schema
    .createTable('hook_tokens')
    .addColumn('hash', 'text', (column) => column.primaryKey())
    .addColumn('hook_id', 'text', (column) => column.notNull().references('hooks.id'))
    .addColumn('expires_at', 'bigint')
    .execute();

  await schema
    .createTable('messages')
    .addColumn('seq', engine === 'sqlite' ? 'integer' : 'bigserial', (column) =>
      column.primaryKey(),
    )
    .addColumn('id', 'text', (column) => column.notNull().unique())
    .addColumn('hook_id', 'text')
    .addColumn('lane', 'text', (column) => column.notNull())
    .addColumn('kind', 'text', (column) => column.notNull())
    .addColumn('priority', 'integer', (column) => column.notNull())
    .addColumn('status', 'text', (column) => column.notNull())
    .addColumn('summary', 'text', (column) => column.notNull())
    .addColumn('thread_id', 'text')
    .addColumn('attempts', 'integer', (column) => column.notNull().defaultTo(0))
    .addColumn('progress', 'text')
    .addColumn('error', 'text')
    .addColumn('created_at', 'bigint', (column) => column.notNull())
    .addColumn('failing_since', 'bigint')
    .addColumn('settled_at', 'bigint')
    .addColumn('payload', engine === 'sqlite' ? 'blob' : 'bytea', (column) => column.notNull())
    .execute();
  await schema
    .createIndex('messages_queue')
    .on('messages')
    .columns(['lane', 'priority', 'seq'])
    .where(sql.ref('status'), '=', 'queued')
    .execute();
  await schema.createIndex('messages_log').on('messages').columns(['hook_id', 'seq']).execute();

  await schema
    .createTable('lanes')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('due_at', 'bigint')
    .addColumn('owner', 'text')
    .execute();

  await schema
    .createTable('replicas')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('alive_until', 'bigint', (column) => column.notNull())
    .execute();

  await schema
    .createTable('seen_activities')
    .addColumn('key', 'text', (column) => column.primaryKey())
    .addColumn('expires_at', 'bigint')
    .execute();

  await schema
    .createTable('properties')
    .addColumn('name', 'text', (column) => column.primaryKey())
    .addColumn('value', 'text', (column) => column.notNull())
    .execute();
};
