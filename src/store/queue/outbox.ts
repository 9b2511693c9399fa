import type { Clock } from '../../runtime/clock.js';
import { HooklineError } from '../../runtime/errors.js';
import type { Vault } from '../../runtime/secrets.js';
import type { AlertEviction } from '../alerts/alert-eviction.js';
import { batched, inChunks } from '../database/batched.js';
import { CompiledByCount } from '../database/compiled.js';
import type { Sql } from '../database/tables.js';
import { bytesOfFiles, saveFiles } from '../files.js';
import type { RawWrite, Writer } from '../write.js';
import { ROW_BYTES, withAccounts, type Account, type Accounts } from './accounts.js';
import { FanOut, type Draft, type Plan } from './fan-out.js';
import { noteFanOut } from './hook-lanes.js';
import { wakeLanes, type Wake } from './lanes.js';
import { rowOf, type MessageRow, type NewMessage } from './message-row.js';
import { makeRoom, makeRoomForPost, type Quota } from './quota.js';
import { PRIORITY } from './statuses.js';

export type { MessageKeys, NewMessage } from './message-row.js';

const ROWS_PER_INSERT = 200;

/** The way into the queue. */
export class Outbox {
  private readonly commitTogether = batched(
    (messages: NewMessage[]) => this.commit(messages),
    ({ payload, routing, files }) =>
      payload.length * (routing?.copies.length || 1) + bytesOfFiles(files),
  );

  /** Notes that a hook has been heard from, with nothing to store. */
  readonly hear = batched(async (hookIds: string[]) => {
    await this.enqueueRows(hookIds, (_, accounts) => {
      for (const account of accounts.values()) account.heardAt = this.clock.now();
      return Promise.resolve([]);
    });
    return hookIds;
  });

  private readonly insertion = new CompiledByCount(
    (sql, rows: MessageRow[]) => sql.insertInto('messages').values(rows),
    (rows) => ([] as unknown[]).concat(...rows.map(Object.values)),
  );

  constructor(
    private readonly write: Writer<RawWrite>,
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
    change: (transaction: Sql, accounts: Accounts) => Promise<boolean>,
  ): Promise<void> {
    const drafts = messages.map((message) => this.draftOf(message));
    await this.enqueueRows(hookIdsOf(drafts), async (transaction, accounts) => {
      if (!(await change(transaction, accounts))) return [];
      const fanOut = await FanOut.load(transaction, this.vault, drafts);
      const rows = drafts.flatMap((draft) => {
        const plan = fanOut.plan(draft);
        const account = accounts.get(draft.row.hook_id ?? null);
        plan.keep();
        if (account) account.storedBytes += plan.alertBytes;
        countMuted(account, draft);
        return plan.rows;
      });
      await fanOut.save(transaction);
      return rows;
    });
  }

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

  /** Gives each message its id, that of the one which it repeats, or the reason for refusing it. */
  private async commit(messages: NewMessage[]): Promise<(string | HooklineError)[]> {
    const drafts = messages.map((message) => this.draftOf(message));
    const results: (string | HooklineError)[] = [];
    await this.filling((transaction) =>
      withAccounts(transaction, hookIdsOf(drafts), async (accounts) => {
        const known = await earlierIds(transaction, drafts);
        const fanOut = await FanOut.load(transaction, this.vault, drafts);
        const limit = this.quota.bytes();
        const admitted: MessageRow[] = [];
        const take = async (draft: Draft, account?: Account): Promise<string | HooklineError> => {
          const plan = fanOut.plan(draft);
          // A dropped post needs no files, unless its alert may yet be drawn from it.
          const files =
            draft.files && (plan.rows.some(isQueued) || draft.routing?.alert)
              ? draft.files
              : undefined;
          const refusal =
            account &&
            (await this.admit(transaction, account, plan, bytesOfFiles(files), {
              limit,
              alerts: fanOut.eviction,
            }));
          if (refusal) return refusal;
          if (files) await saveFiles(transaction, this.vault, draft.row, files);
          plan.keep();
          countMuted(account, draft);
          admitted.push(...plan.rows);
          return draft.row.id;
        };
        for (const draft of drafts) {
          const key = repeatKey(draft.row);
          const account = accounts.get(draft.row.hook_id ?? null);
          if (account && draft.row.kind === 'post') account.heardAt = draft.row.created_at;
          const result = (key && known.get(key)) ?? (await take(draft, account));
          if (key && typeof result === 'string') known.set(key, result);
          results.push(result);
        }
        await fanOut.save(transaction);
        return this.insert(transaction, admitted, accounts);
      }),
    );
    return results;
  }

  private async admit(
    transaction: Sql,
    account: Account,
    { rows, alertBytes }: Plan,
    fileBytes: number,
    room: { limit: number; alerts: AlertEviction },
  ): Promise<HooklineError | undefined> {
    if (account.liveName === null)
      return new HooklineError('not-found', 'This hook has been removed.');
    if (account.backlog >= this.quota.messages && rows.some(isQueued))
      return this.quota.backlogFull(account);
    const bytes = bytesOf(rows) + fileBytes + alertBytes;
    if (!(await makeRoomForPost(transaction, account, bytes, room)))
      return this.quota.storageFull(account, fileBytes);
    charge(account, rows);
    account.storedBytes += fileBytes + alertBytes;
    return undefined;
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

  private draftOf(message: NewMessage): Draft {
    const { summary, routing, files } = message;
    return { row: rowOf(message, this.vault, this.clock.now()), summary, routing, files };
  }
}

function hookIdsOf(drafts: Draft[]): MessageRow['hook_id'][] {
  return drafts.map(({ row }) => row.hook_id);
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

function countMuted(account: Account | undefined, { routing }: Draft): void {
  // What a route drops, the mute has not kept back.
  if (account && routing?.isMuted && routing.copies.length > 0) account.muted++;
}

function repeatKey({
  hook_id,
  idempotency_key,
}: Pick<MessageRow, 'hook_id' | 'idempotency_key'>): string | undefined {
  return hook_id && idempotency_key ? hook_id + idempotency_key : undefined;
}

/** The ids of the stored messages that these would repeat. */
async function earlierIds(
  transaction: Sql,
  drafts: Draft[],
): Promise<Map<string | undefined, string>> {
  const keyed = drafts.map(({ row }) => row).filter(repeatKey);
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
