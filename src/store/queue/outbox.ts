import { randomUUID } from 'node:crypto';
import type { Insertable } from 'kysely';
import type { MessageKind } from '../../model/message.js';
import type { Clock } from '../../runtime/clock.js';
import { HooklineError } from '../../runtime/errors.js';
import { sha256, type Vault } from '../../runtime/secrets.js';
import { batched } from '../database/batched.js';
import { CompiledByCount } from '../database/compiled.js';
import type { Sql, Tables } from '../database/tables.js';
import { ROW_BYTES, withAccounts, type Account } from './accounts.js';
import { noteLanes } from './hook-lanes.js';
import type { Lanes, Wake } from './lanes.js';
import { makeRoom, type Quota } from './quota.js';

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
  notes?: string[];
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
  private readonly commitTogether = batched(
    (messages: NewMessage[]) => this.commit(messages),
    ({ payload }) => payload.length,
  );

  private readonly insertion = new CompiledByCount(
    (sql, rows: Row[]) => sql.insertInto('messages').values(rows),
    (rows) => ([] as unknown[]).concat(...rows.map(Object.values)),
  );

  constructor(
    private readonly lanes: Lanes,
    private readonly quota: Quota,
    private readonly vault: Vault,
    private readonly clock: Clock,
  ) {}

  /** Resolves to the message's id once it is on disk. Concurrent calls share one commit. */
  async enqueue(message: NewMessage): Promise<string> {
    const result = await this.commitTogether(message);
    if (result instanceof HooklineError) throw result;
    return result;
  }

  /** Queues messages in the same commit as `change`, if that says so. A full hook takes them too. */
  async enqueueIf(
    messages: NewMessage[],
    change: (transaction: Sql) => Promise<boolean>,
  ): Promise<void> {
    const rows = messages.map((message) => this.rowOf(message));
    await this.lanes.filling((transaction) =>
      withAccounts(transaction, hookIdsOf(rows), async (accounts) => {
        if (!(await change(transaction))) return [];
        for (const row of rows) {
          const account = accounts.get(row.hook_id ?? null);
          if (!account) continue;
          await makeRoom(transaction, account, bytesOf(row), this.quota.bytes());
          charge(account, row);
        }
        return this.insert(transaction, rows);
      }),
    );
  }

  /** Gives each message its id, that of the one which it repeats, or the reason for refusing it. */
  private async commit(messages: NewMessage[]): Promise<(string | HooklineError)[]> {
    const rows = messages.map((message) => this.rowOf(message));
    const results: (string | HooklineError)[] = [];
    await this.lanes.filling((transaction) =>
      withAccounts(transaction, hookIdsOf(rows), async (accounts) => {
        const known = await earlierIds(transaction, rows);
        const limit = this.quota.bytes();
        for (const row of rows) {
          const key = repeatKey(row);
          const account = accounts.get(row.hook_id ?? null);
          const result =
            (key && known.get(key)) ??
            (account && (await this.admit(transaction, account, row, limit))) ??
            row.id;
          if (key && typeof result === 'string') known.set(key, result);
          results.push(result);
        }
        return this.insert(
          transaction,
          rows.filter(({ id }, index) => id === results[index]),
        );
      }),
    );
    return results;
  }

  private async admit(
    transaction: Sql,
    account: Account,
    row: Row,
    limit: number,
  ): Promise<HooklineError | undefined> {
    if (account.liveName === null)
      return new HooklineError('not-found', 'This hook has been removed.');
    if (account.backlog >= this.quota.messages) return this.quota.backlogFull(account);
    if (!(await makeRoom(transaction, account, bytesOf(row), limit)))
      return this.quota.storageFull(account);
    charge(account, row);
    return undefined;
  }

  private async insert(transaction: Sql, rows: Row[]): Promise<Wake[]> {
    if (rows.length > 0) await this.insertion.execute(transaction, rows);
    await noteLanes(transaction, rows);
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
      notes: message.notes?.join('\n') || null,
      created_at: now,
      thread_id: message.threadId ?? null,
      key: hash(message.key),
      thread_key: hash(message.threadKey),
      idempotency_key: hash(message.idempotencyKey),
    };
  }
}

function hookIdsOf(rows: Row[]): Row['hook_id'][] {
  return rows.map((row) => row.hook_id);
}

function bytesOf({ payload }: Row): number {
  return payload.length + ROW_BYTES;
}

function charge(account: Account, row: Row): void {
  account.backlog++;
  account.storedBytes += bytesOf(row);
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
