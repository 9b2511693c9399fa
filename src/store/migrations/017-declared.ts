import type { Migration } from './migration.js';

export const declared: Migration = async ({ schema }) => {
  for (const name of ['token_env', 'declared_channel', 'declaration'])
    await schema.alterTable('hooks').addColumn(name, 'text').execute();
  await schema
    .createTable('awaited_channels')
    .addColumn('hook_id', 'text', (column) => column.notNull())
    .addColumn('channel_id', 'text', (column) => column.notNull())
    .addPrimaryKeyConstraint('awaited_channels_key', ['hook_id', 'channel_id'])
    .execute();
};
