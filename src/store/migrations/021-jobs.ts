import type { Migration } from './migration.js';

/** Existing rows keep null in both columns. queue/untyped-rows.ts reads them as they are. */
export const jobs: Migration = async (database) => {
  for (const column of ['type', 'drop_reason'])
    await database.schema.alterTable('messages').addColumn(column, 'text').execute();
};
