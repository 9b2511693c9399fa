import { sql } from 'kysely';
import type { Migration } from './migration.js';

export const files: Migration = async (database, engine) => {
  const { schema } = database;
  const bytes = engine === 'sqlite' ? 'blob' : 'bytea';
  await schema.alterTable('messages').addColumn('upload_id', 'text').execute();
  await schema
    .createTable('files')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('upload_id', 'text', (column) => column.notNull())
    .addColumn('hook_id', 'text', (column) => column.notNull())
    .addColumn('facts', bytes, (column) => column.notNull())
    .addColumn('bytes', 'integer', (column) => column.notNull())
    .execute();
  await schema
    .createTable('file_chunks')
    .addColumn('file_id', 'text', (column) => column.notNull())
    .addColumn('start', 'integer', (column) => column.notNull())
    .addColumn('content', bytes, (column) => column.notNull())
    .addPrimaryKeyConstraint('file_chunks_key', ['file_id', 'start'])
    .execute();
  for (const [name, table, definition] of [
    ['messages_upload', 'messages', '(upload_id) where upload_id is not null'],
    ['files_upload', 'files', '(upload_id)'],
    ['files_hook', 'files', '(hook_id)'],
  ] as const)
    await sql.raw(`create index ${name} on ${table} ${definition}`).execute(database);
};
