import { sql } from 'kysely';
import type { Migration } from './migration.js';

export const answers: Migration = async (database, engine) => {
  const { schema } = database;
  await schema.alterTable('actions').addColumn('asked_in', 'text').execute();
  await sql`create index actions_asked on actions (asked_in) where asked_in is not null`.execute(
    database,
  );
  await schema
    .createTable('answers')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('hook_id', 'text', (column) => column.notNull())
    .addColumn('post_id', 'text', (column) => column.notNull())
    .addColumn('serial', 'integer', (column) => column.notNull())
    .addColumn('content', engine === 'sqlite' ? 'blob' : 'bytea', (column) => column.notNull())
    .addColumn('answered_at', 'bigint', (column) => column.notNull())
    .addUniqueConstraint('answers_post', ['post_id', 'serial'])
    .execute();
};
