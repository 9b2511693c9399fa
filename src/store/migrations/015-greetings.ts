import type { Migration } from './migration.js';

export const greetings: Migration = async ({ schema }) => {
  await schema
    .alterTable('conversations')
    .addColumn('greeted', 'integer', (column) => column.notNull().defaultTo(0))
    .execute();
};
