import { sql } from 'kysely';
import type { MessageStatus } from '../../model/message.js';
import { CompiledByCount } from '../database/compiled.js';
import { rowsOf } from '../database/rows.js';
import type { Sql } from '../database/tables.js';
import { statusOf, type Marks } from './statuses.js';

/** The estimated size of a row and its index entries, without the payload. */
export const ROW_BYTES = 512;
export const PAYLOAD_BYTES = sql<number>`length(payload)`;
/** How many bytes a message counts against its hook's quota. */
export const MESSAGE_BYTES = sql<number>`length(payload) + button_bytes + ${sql.lit(ROW_BYTES)}`;

/** The running totals on a hook's row. Every write updates them, so no query has to count messages. */
export interface Account extends Marks {
  backlog: number;
  failed: number;
  discarded: number;
  storedBytes: number;
  heardAt: number | null;
  /** How many posts the hook's current mute has dropped. */
  muted: number;
  /** 1 once the hook has posted to a lane other than its own. */
  fansOut: number;
  readonly ownLane: string;
  /** 1 while the hook is paused. */
  readonly paused: number;
  /** Set while the hook's heartbeat alert fires. */
  silentSince: number | null;
  /** Null once the hook is removed. */
  readonly liveName: string | null;
}

export type Accounts = ReadonlyMap<string | null, Account>;

const COLUMNS = {
  backlog: 'backlog',
  failed: 'failed',
  discarded: 'discarded',
  storedBytes: 'stored_bytes',
  heardAt: 'heard_at',
  silentSince: 'silent_since',
  muted: 'muted',
  fansOut: 'fans_out',
  replayThrough: 'replay_through',
  discardThrough: 'discard_through',
} as const;
const FIELDS = Object.keys(COLUMNS) as (keyof typeof COLUMNS)[];

const locking = new CompiledByCount<string, Account>((database, ids) =>
  rowsOf(database, 'hooks', { id: ids })
    .select([
      'id',
      'paused',
      'live_name as liveName',
      sql`coalesce(conversation_id, declared_channel, id)`.as('ownLane'),
      ...FIELDS.map((field) => sql.ref(COLUMNS[field]).as(field)),
    ])
    .orderBy('id')
    .forUpdate()
    .$castTo<Account>(),
);

/** Each input is a hook's id, followed by its `FIELDS`. */
const saving = new CompiledByCount<unknown[], unknown>((database, accounts) => {
  const columns = FIELDS.map((field) => sql.ref(COLUMNS[field]));
  const row = sql`(${''}, ${sql.join(FIELDS.map(() => sql`cast(${0} as bigint)`))})`;
  const update = sql`
    with saved (id, ${sql.join(columns)}) as (values ${sql.join(accounts.map(() => row))})
    update hooks set ${sql.join(columns.map((column) => sql`${column} = saved.${column}`))}
    from saved where hooks.id = saved.id`;
  return { compile: () => update.compile(database) };
});

/**
 * Locks the hooks' rows, runs `work`, and saves the changes that `work` made to their accounts.
 * Every change to a hook's messages must run inside this. Locking in id order avoids deadlocks.
 */
export async function withAccounts<Result>(
  transaction: Sql,
  hookIds: (string | null | undefined)[],
  work: (accounts: Accounts) => Promise<Result>,
): Promise<Result> {
  const ids = [...new Set(hookIds)].filter((id) => typeof id === 'string');
  const before = await locking.execute(transaction, ids);
  const accounts = before.map((account) => ({ ...account }));
  const result = await work(new Map(accounts.map((account) => [account.id, account])));
  const changed = accounts.filter((account, index) =>
    FIELDS.some((field) => account[field] !== before[index]?.[field]),
  );
  const rows = changed.map((account) => [account.id, ...FIELDS.map((field) => account[field])]);
  await saving.execute(transaction, rows);
  return result;
}

/** The same in a transaction of its own, for the store's upkeep, which queues nothing. */
export function withLockedHooks<Result>(
  database: Sql,
  hookIds: (string | null)[],
  work: (transaction: Sql, accounts: Accounts) => Promise<Result>,
): Promise<Result> {
  return database
    .transaction()
    .execute((tx) => withAccounts(tx, hookIds, (accounts) => work(tx, accounts)));
}

/** Adds a message to its hook's totals, or subtracts it if `step` is -1. */
export function addToAccount(
  account: Account | undefined,
  row: { status: MessageStatus; seq: number; bytes?: number },
  step: 1 | -1,
): void {
  if (!account) return;
  const status = statusOf(row, account);
  if (status !== 'delivered' && status !== 'dropped')
    account[status === 'queued' ? 'backlog' : status] += step;
  account.storedBytes += step * (row.bytes ?? 0);
}
