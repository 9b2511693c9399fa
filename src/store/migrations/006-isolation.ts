import { sql } from 'kysely';
import type { Migration } from './migration.js';

export const isolation: Migration = async (database) => {
  const { schema } = database;
  const counters = [
    ['hooks', 'failed', 'integer'],
    ['hooks', 'discarded', 'integer'],
    ['hooks', 'stored_bytes', 'bigint'],
    ['hooks', 'replay_through', 'bigint'],
    ['hooks', 'discard_through', 'bigint'],
    ['hooks', 'served_at', 'bigint'],
    ['messages', 'interruptions', 'integer'],
    ['messages', 'server_errors', 'integer'],
    ['messages', 'holds_lane', 'integer'],
    ['messages', 'button_bytes', 'integer'],
  ] as const;
  for (const [table, name, type] of counters) {
    await schema
      .alterTable(table)
      .addColumn(name, type, (column) => column.notNull().defaultTo(0))
      .execute();
  }
  await schema.alterTable('messages').addColumn('tried_at', 'bigint').execute();
  await schema.alterTable('lanes').addColumn('abandoned_at', 'bigint').execute();

  for (const index of ['messages_queue', 'messages_log', 'messages_failed'])
    await schema.dropIndex(index).execute();
  // From here on, a pause is only a flag on the hook.
  await sql`update messages set status = 'queued' where status = 'held'`.execute(database);
  await schema
    .createIndex('messages_by_status')
    .on('messages')
    .columns(['hook_id', 'status', 'seq'])
    .execute();
  await schema
    .createIndex('messages_urgent')
    .on('messages')
    .columns(['lane', 'seq'])
    .where(sql.ref('status'), '=', 'queued')
    .where(sql.ref('priority'), '=', 0)
    .execute();
  await schema.createIndex('hooks_conversation').on('hooks').column('conversation_id').execute();
  await schema.createIndex('actions_message').on('actions').column('message_id').execute();

  await sql`update hooks set
    failed = (select count(*) from messages where hook_id = hooks.id and status = 'failed'),
    stored_bytes = (select coalesce(sum(length(payload) + 512), 0) from messages where hook_id = hooks.id)
  `.execute(database);
};
