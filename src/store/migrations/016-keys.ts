import { sql } from 'kysely';
import type { Migration } from './migration.js';

export const keys: Migration = async (database, engine) => {
  const { schema } = database;
  await schema.alterTable('replicas').addColumn('key_id', 'text').execute();
  await schema
    .createTable('seeds')
    .addColumn('name', 'text', (column) => column.primaryKey())
    .addColumn('content', engine === 'sqlite' ? 'blob' : 'bytea', (column) => column.notNull())
    .execute();
  await sql`
    update properties set name = 'key ' || substr(value, 1, 12)
    where name = 'key fingerprint'`.execute(database);
  // Sealing a large database's text would hold up the start, so it is left to keys/old-text.ts.
  await sql`
    insert into properties (name, value)
    select 'old text', '{}' where exists (select 1 from properties)`.execute(database);
};
