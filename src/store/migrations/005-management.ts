import type { Migration } from './migration.js';

export const management: Migration = async ({ schema }, engine) => {
  await schema
    .alterTable('hooks')
    .addColumn('paused', 'integer', (column) => column.notNull().defaultTo(0))
    .execute();
  await schema
    .alterTable('hooks')
    .addColumn('signing_secret', engine === 'sqlite' ? 'blob' : 'bytea')
    .execute();

  await schema
    .createTable('traffic')
    .addColumn('hook_id', 'text', (column) => column.notNull())
    .addColumn('day', 'integer', (column) => column.notNull())
    .addColumn('delivered', 'integer', (column) => column.notNull())
    .addColumn('failed', 'integer', (column) => column.notNull())
    .addPrimaryKeyConstraint('traffic_key', ['hook_id', 'day'])
    .execute();

  await schema
    .createTable('acquaintances')
    .addColumn('user_id', 'text', (column) => column.notNull())
    .addColumn('space_id', 'text', (column) => column.notNull())
    .addPrimaryKeyConstraint('acquaintances_key', ['user_id', 'space_id'])
    .execute();
};
