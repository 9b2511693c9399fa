import type { Migration } from './migration.js';

export const proofs: Migration = async ({ schema }) => {
  await schema.alterTable('hooks').addColumn('proof', 'text').execute();
};
