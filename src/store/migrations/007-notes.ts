import type { Migration } from './migration.js';

export const notes: Migration = async ({ schema }) => {
  await schema.alterTable('messages').addColumn('notes', 'text').execute();
};
