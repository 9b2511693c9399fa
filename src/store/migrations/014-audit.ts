import { sql } from 'kysely';
import type { Migration } from './migration.js';

export const audit: Migration = async (database, engine) => {
  const { schema } = database;
  await schema
    .createTable('audit')
    .addColumn('seq', engine === 'sqlite' ? 'integer' : 'bigserial', (column) =>
      engine === 'sqlite' ? column.primaryKey().autoIncrement() : column.primaryKey(),
    )
    .addColumn('hook_id', 'text', (column) => column.notNull())
    .addColumn('at', 'bigint', (column) => column.notNull())
    .addColumn('entry', 'text', (column) => column.notNull())
    .execute();
  await schema.createIndex('audit_hook').on('audit').columns(['hook_id', 'seq']).execute();
  await schema.createIndex('audit_age').on('audit').column('at').execute();

  await schema.alterTable('hooks').addColumn('hearing_since', 'bigint').execute();
  await sql`update hooks set hearing_since = ${Date.now()} where heard_at is null`.execute(
    database,
  );
};
