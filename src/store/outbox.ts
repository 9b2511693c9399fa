import { randomUUID } from 'node:crypto';
import type { Insertable } from 'kysely';
import type { Clock } from '../clock.js';
import { sha256, type Vault } from '../secrets.js';
import { countBacklog, lockHooks } from './backlog.js';
import { batched } from './batched.js';
import { CompiledByCount } from './compiled.js';
import type { Lanes, Wake } from './lanes.js';
import { FAILED } from './statuses.js';
import type { Sql, Tables } from './tables.js';

export type MessageKind = Tables['messages']['kind'];

/** How a sender ties a message to earlier ones. Each is stored as a hash, so any text will do. */
export interface MessageKeys {
  /** Edit the card that has this key. */
  key?: string;
  /** Reply under the card that has this key. */
  threadKey?: string;
  /** A repeat is acknowledged and not posted. */
  idempotencyKey?: string;
}

export interface NewMessage extends MessageKeys {
  hookId: string | null;
  lane: string;
  kind: MessageKind;
  summary: string;
  payload: string;
  /** The conversation id of the thread that it goes into. */
  threadId?: string;
  /** The card that it replaces. */
  cardId?: string;
  /** A person is waiting for it, so it goes ahead of the lane's posts. */
  urgent?: boolean;
}

type Row = Insertable<Tables['messages']>;

/** The way into the queue. */
export class Outbox {
  /** Resolves to the message's id once it is on disk. Concurrent calls share one commit. */
  readonly enqueue = batched((messages: NewMessage[]) => this.commit(messages));

  private readonly insertion = new CompiledByCount(
    (sql, rows: Row[]) => sql.insertInto('messages').values(rows),
    (rows) => ([] as unknown[]).concat(...rows.map(Object.values)),
  );

  constructor(
    private readonly lanes: Lanes,
    private readonly vault: Vault,
    private readonly clock: Clock,
  ) {}

  /** Queues messages in the same commit as `change`, if that says so. */
  async enqueueIf(
    messages: NewMessage[],
    change: (transaction: Sql) => Promise<boolean>,
  ): Promise<void> {
    const rows = messages.map((message) => this.rowOf(message));
    await this.lanes.filling(async (transaction) => {
      await lockHooks(
        transaction,
        rows.map((row) => row.hook_id),
      );
      return this.insert(transaction, (await change(transaction)) ? rows : []);
    });
  }

  /** Queues a hook's failed messages again, or one of them, each in its old place. Gives how many. */
  async replay(hookId: string, messageId?: string): Promise<number> {
    let count = 0;
    await this.lanes.filling(async (transaction) => {
      const { paused } = await lockHooks(transaction, [hookId]);
      let update = transaction
        .updateTable('messages')
        .set((row) => ({
          status: paused.size > 0 ? 'held' : 'queued',
          attempts: 0,
          shrinks: 0,
          replays: row('replays', '+', 1),
        }))
        .set({ error: null, retry_at: null, failing_since: null, settled_at: null })
        .where('hook_id', '=', hookId)
        .where('status', '=', FAILED);
      if (messageId !== undefined) update = update.where('id', '=', messageId);
      const replayed = await update.returning('lane').execute();
      count = replayed.length;
      await countBacklog(
        transaction,
        replayed.map(() => hookId),
        1,
      );
      return replayed.slice(0, 1).map(({ lane }) => ({ lane, urgent: true }));
    });
    return count;
  }

  /** A paused hook's posts are kept out of their lane, so that other hooks' posts pass them. */
  async setPaused(hookId: string, paused: boolean): Promise<void> {
    await this.lanes.filling(async (transaction) => {
      await transaction
        .updateTable('hooks')
        .set({ paused: Number(paused) })
        .where('id', '=', hookId)
        .execute();
      const moved = await transaction
        .updateTable('messages')
        .set({ status: paused ? 'held' : 'queued', failing_since: null })
        .where('hook_id', '=', hookId)
        .where('status', '=', paused ? 'queued' : 'held')
        .returning('lane')
        .execute();
      return moved.slice(0, 1).map(({ lane }) => ({ lane, urgent: true }));
    });
  }

  private async commit(messages: NewMessage[]): Promise<string[]> {
    const rows = messages.map((message) => this.rowOf(message));
    const ids: string[] = [];
    await this.lanes.filling(async (transaction) => {
      const { paused } = await lockHooks(
        transaction,
        rows.map((row) => row.hook_id),
      );
      for (const row of rows) if (row.hook_id && paused.has(row.hook_id)) row.status = 'held';
      const known = await earlierIds(transaction, rows);
      const fresh = rows.filter((row) => {
        const key = repeatKey(row);
        const id = (key && known.get(key)) ?? row.id;
        if (key) known.set(key, id);
        ids.push(id);
        return id === row.id;
      });
      return this.insert(transaction, fresh);
    });
    return ids;
  }

  private async insert(transaction: Sql, rows: Row[]): Promise<Wake[]> {
    await countBacklog(
      transaction,
      rows.map((row) => row.hook_id),
      1,
    );
    if (rows.length > 0) await this.insertion.execute(transaction, rows);
    return rows.map(({ lane, priority }) => ({ lane, urgent: priority === 0 }));
  }

  /** Every column has a value, null if need be, so that all rows bind alike. */
  private rowOf(message: NewMessage): Row {
    const now = this.clock.now();

    return {
      id: timeOrderedId(now),
      hook_id: message.hookId,
      lane: message.lane,
      kind: message.kind,
      priority: message.urgent ? 0 : 1,
      card_id: message.cardId ?? null,
      status: 'queued',
      summary: message.summary,
      payload: this.vault.seal(message.payload),
      created_at: now,
      thread_id: message.threadId ?? null,
      key: hash(message.key),
      thread_key: hash(message.threadKey),
      idempotency_key: hash(message.idempotencyKey),
    };
  }
}

function hash(key: string | undefined): string | null {
  return key ? sha256(key) : null;
}

function repeatKey({
  hook_id,
  idempotency_key,
}: Pick<Row, 'hook_id' | 'idempotency_key'>): string | undefined {
  return hook_id && idempotency_key ? hook_id + idempotency_key : undefined;
}

/** The ids of the stored messages that these rows would repeat. */
async function earlierIds(transaction: Sql, rows: Row[]): Promise<Map<string | undefined, string>> {
  const keyed = rows.filter(repeatKey);
  if (keyed.length === 0) return new Map();
  const earlier = await transaction
    .selectFrom('messages')
    .select(['id', 'hook_id', 'idempotency_key'])
    .where('hook_id', 'in', [...new Set(keyed.map((row) => row.hook_id ?? ''))])
    .where(
      'idempotency_key',
      'in',
      keyed.map((row) => row.idempotency_key ?? ''),
    )
    .where('idempotency_key', 'is not', null)
    .execute();
  return new Map(earlier.map((row) => [repeatKey(row), row.id]));
}

/** A version 7 UUID: neighbours in time are neighbours in the index, however large it grows. */
function timeOrderedId(now: number): string {
  const time = Math.floor(now).toString(16).padStart(12, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-7${randomUUID().slice(15)}`;
}
