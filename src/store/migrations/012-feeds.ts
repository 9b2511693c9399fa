import type { Migration } from './migration.js';

export const feeds: Migration = async ({ schema }, engine) => {
  const bytes = engine === 'sqlite' ? 'blob' : 'bytea';
  await schema.alterTable('hooks').addColumn('feed_state', 'text').execute();
  await schema
    .createTable('feeds')
    .addColumn('hook_id', 'text', (column) => column.primaryKey())
    .addColumn('revision', 'text', (column) => column.notNull())
    .addColumn('source', bytes, (column) => column.notNull())
    .addColumn('seen', 'text')
    .addColumn('waiting', bytes, (column) => column.notNull())
    .execute();
};
