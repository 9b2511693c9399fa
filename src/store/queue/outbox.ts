import type { Clock } from '../../runtime/clock.js';
import { inChunks } from '../database/batched.js';
import { CompiledByCount } from '../database/compiled.js';
import type { Sql } from '../database/tables.js';
import type { RawWrite, Writer } from '../write.js';
import { ROW_BYTES, withAccounts, type Account, type Accounts } from './accounts.js';
import { noteFanOut } from './hook-lanes.js';
import { wakeLanes, type Wake } from './lanes.js';
import type { MessageRow } from './message-row.js';
import { makeRoom, type Quota } from './quota.js';
import { PRIORITY } from './statuses.js';

export type { NewMessage } from './message-row.js';

const ROWS_PER_INSERT = 200;

/** The way into the queue. */
export class Outbox {
  private readonly insertion = new CompiledByCount(
    (sql, rows: MessageRow[]) => sql.insertInto('messages').values(rows),
    (rows) => ([] as unknown[]).concat(...rows.map(Object.values)),
  );

  constructor(
    private readonly write: Writer<RawWrite>,
    private readonly quota: Quota,
    private readonly clock: Clock,
  ) {}

  /** Queues the rows that `make` gives while it has these hooks locked. A full hook takes them too. */
  async enqueueRows(
    hookIds: MessageRow['hook_id'][],
    make: (transaction: Sql, accounts: Accounts) => Promise<MessageRow[]>,
  ): Promise<void> {
    await this.filling((transaction) =>
      withAccounts(transaction, hookIds, async (accounts) => {
        const rows = await make(transaction, accounts);
        for (const row of rows) {
          const account = accounts.get(row.hook_id ?? null);
          if (!account) continue;
          await makeRoom(transaction, account, bytesOf([row]), this.quota.bytes(), {
            upload: row.upload_id,
          });
          charge(account, [row]);
        }
        return this.insert(transaction, rows, accounts);
      }),
    );
  }

  private async insert(transaction: Sql, rows: MessageRow[], accounts: Accounts): Promise<Wake[]> {
    const queued = rows.filter(isQueued);
    await noteFanOut(transaction, queued, accounts);
    for (const chunk of inChunks(rows, ROWS_PER_INSERT))
      await this.insertion.execute(transaction, chunk);
    return queued.map(({ lane, priority }) => ({ lane, urgent: priority === PRIORITY.urgent }));
  }

  private filling(fill: (transaction: Sql) => Promise<Wake[]>): Promise<void> {
    return this.write([], async (tx) => {
      if (await wakeLanes(tx.sql, await fill(tx.sql), this.clock.now())) tx.announce('lanes');
    });
  }
}

function isQueued({ status }: MessageRow): boolean {
  return status === 'queued';
}

function bytesOf(rows: MessageRow[]): number {
  return rows.reduce((sum, { payload }) => sum + payload.length + ROW_BYTES, 0);
}

function charge(account: Account, rows: MessageRow[]): void {
  account.backlog += rows.filter(isQueued).length;
  account.storedBytes += bytesOf(rows);
}
