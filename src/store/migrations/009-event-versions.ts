import type { Migration } from './migration.js';

export const eventVersions: Migration = async ({ schema }) => {
  await schema.alterTable('key_lanes').addColumn('version', 'bigint').execute();
};
