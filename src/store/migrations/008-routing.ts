import { sql } from 'kysely';
import { notices } from './008-notices.js';
import type { Migration } from './migration.js';

export const routing: Migration = async (database, engine) => {
  const { schema } = database;
  const bytes = engine === 'sqlite' ? 'blob' : 'bytea';
  const columns = [
    ['hooks', 'creator_id', 'text'],
    ['hooks', 'heard_at', 'bigint'],
    ['hooks', 'silent_since', 'bigint'],
    ['hooks', 'muted_since', 'bigint'],
    ['hooks', 'muted_until', 'bigint'],
    ['hooks', 'noticed_at', 'bigint'],
    ['hooks', 'alertmanager_secret', bytes],
    ['messages', 'post_id', 'text'],
    ['messages', 'routing', bytes],
    ['cards', 'alert_id', 'text'],
    ['cards', 'mentioned', 'text'],
    ['actions', 'conversation_id', 'text'],
    ['actions', 'lane', 'text'],
    ['actions', 'shared_id', 'text'],
  ] as const;
  for (const [table, name, type] of columns)
    await schema.alterTable(table).addColumn(name, type).execute();
  for (const [table, name] of [
    ['hooks', 'muted'],
    ['hooks', 'fans_out'],
    ['cards', 'told'],
  ] as const) {
    await schema
      .alterTable(table)
      .addColumn(name, 'integer', (column) => column.notNull().defaultTo(0))
      .execute();
  }
  await schema.alterTable('hooks').dropColumn('served_at').execute();
  await notices(database, engine);

  await schema
    .createTable('hook_routes')
    .addColumn('hook_id', 'text', (column) => column.primaryKey())
    .addColumn('routes', 'text', (column) => column.notNull())
    .execute();
  await schema
    .createTable('hook_lanes')
    .addColumn('lane', 'text', (column) => column.notNull())
    .addColumn('hook_id', 'text', (column) => column.notNull())
    .addColumn('served_at', 'bigint', (column) => column.notNull().defaultTo(0))
    .addPrimaryKeyConstraint('hook_lanes_key', ['lane', 'hook_id'])
    .execute();
  await schema
    .createTable('key_lanes')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('lanes', 'text', (column) => column.notNull())
    .addColumn('updated_at', 'bigint', (column) => column.notNull())
    .execute();
  await schema
    .createTable('alerts')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('hook_id', 'text', (column) => column.notNull())
    .addColumn('key', 'text', (column) => column.notNull())
    .addColumn('resolved', 'integer', (column) => column.notNull())
    .addColumn('updated_at', 'bigint', (column) => column.notNull())
    .addColumn('content', bytes, (column) => column.notNull())
    .execute();
  await schema
    .createTable('alert_members')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('alert_id', 'text', (column) => column.notNull())
    .addColumn('rank', 'integer')
    .execute();
  await schema
    .createTable('uptimes')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('since', 'bigint', (column) => column.notNull())
    .addColumn('until', 'bigint', (column) => column.notNull())
    .execute();
  await schema
    .createTable('timers')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('kind', 'text', (column) => column.notNull())
    .addColumn('hook_id', 'text', (column) => column.notNull())
    .addColumn('due_at', 'bigint', (column) => column.notNull())
    .addColumn('owner', 'text')
    .addColumn('data', 'text', (column) => column.notNull())
    .execute();

  for (const [name, table, definition] of [
    [
      'messages_by_lane',
      'messages',
      "(lane, hook_id, seq) where status = 'queued' and priority = 2",
    ],
    ['messages_copies', 'messages', '(post_id) where post_id is not null'],
    ['cards_alert', 'cards', '(alert_id) where alert_id is not null'],
    ['actions_shared', 'actions', '(shared_id) where shared_id is not null'],
    ['hook_lanes_hook', 'hook_lanes', '(hook_id)'],
    ['key_lanes_age', 'key_lanes', '(updated_at)'],
    ['alerts_firing', 'alerts', '(hook_id, updated_at) where resolved = 0'],
    ['alerts_age', 'alerts', '(updated_at)'],
    ['alert_members_alert', 'alert_members', '(alert_id)'],
    ['hooks_silent', 'hooks', '(silent_since) where silent_since is not null'],
    ['timers_due', 'timers', '(kind, due_at)'],
  ] as const)
    await sql.raw(`create index ${name} on ${table} ${definition}`).execute(database);

  // Until now, all that a hook posted went to its own lane.
  const ownLane = sql`case when h.workflow_url is null then coalesce(h.conversation_id, h.id) else h.id end`;
  await sql`insert into hook_lanes (lane, hook_id) select ${ownLane}, h.id from hooks as h`.execute(
    database,
  );
  await sql`insert into key_lanes (id, lanes, updated_at)
    select h.id || ' ' || keyed.key, ${ownLane}, max(keyed.at)
    from hooks as h join (
      select hook_id, key, updated_at as at from cards
      union all select hook_id, coalesce(key, thread_key), created_at from messages where status != 'delivered'
    ) as keyed on keyed.hook_id = h.id
    where keyed.key is not null
    group by h.id, keyed.key`.execute(database);
};
