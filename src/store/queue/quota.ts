import type { MessageStatus } from '../../model/message.js';
import { MEGABYTE } from '../../runtime/limits.js';
import type { AlertEviction } from '../alerts/alert-eviction.js';
import type { Database } from '../database/database.js';
import { deleteRows } from '../database/rows.js';
import type { Sql } from '../database/tables.js';
import { releaseFiles, usageOf } from '../files.js';
import { addToAccount, MESSAGE_BYTES, type Account } from './accounts.js';
import { rangesOf, selectRange } from './statuses.js';

/** Disk space that posts may not use, so that management and delivery can still write. */
const RESERVE = 32 * MEGABYTE;
/** The order in which messages are deleted to make room. Queued messages are never deleted. */
const DELETION_ORDER = ['dropped', 'delivered', 'discarded', 'failed'] as const;
/** Evicting firing alerts frees this extra share of the quota, as room for the posts that follow. */
const HEADROOM = 0.01;

interface Deletable {
  seq: number;
  id: string;
  status: MessageStatus;
  upload_id: string | null;
  bytes: number;
}

/** The messages that `makeRoom` must not delete. */
interface Spared {
  /** The id of an upload whose files must stay, because a new message will show them. */
  upload?: string | null;
  statuses?: MessageStatus[];
}

export interface HookLimits {
  /** The most messages that may wait for one hook. */
  maxBacklog: number;
  /** The most bytes that one hook's messages and alerts may take, settled ones included. */
  hookQuota: number;
}

/** How much one hook may store. */
export class Quota {
  constructor(
    private readonly database: Database,
    readonly limits: HookLimits,
  ) {}

  /** Returns the quota, capped at the free disk space, so that one hook fills half a disk at most. */
  bytes(): number {
    return Math.min(this.limits.hookQuota, this.database.freeBytes() - RESERVE);
  }

  get isDiskShort(): boolean {
    return this.bytes() < this.limits.hookQuota;
  }
}

/** Like `makeRoom`, but also evicts alerts. The data that people will miss least is deleted first. */
export async function makeRoomForPost(
  transaction: Sql,
  account: Account,
  bytes: number,
  { limit, alerts }: { limit: number; alerts: AlertEviction },
): Promise<boolean> {
  const ceiling = Math.max(limit, account.storedBytes);
  const target = ceiling - bytes;
  if (account.storedBytes <= target) return true;
  if (target < 0) return false;
  await alerts.shrink(account, target, 'old');
  if (await makeRoom(transaction, account, bytes, ceiling, { statuses: ['discarded', 'failed'] }))
    return true;
  await alerts.shrink(account, target, 'recent');
  if (await makeRoom(transaction, account, bytes, ceiling)) return true;
  // A backlog frees room once it is delivered. With no backlog, the hook would stay full for good.
  if (account.backlog > 0) return false;
  await alerts.forgetAbandoned(account, target - ceiling * HEADROOM);
  return makeRoom(transaction, account, bytes, ceiling);
}

/**
 * Makes `bytes` more fit under `limit` by deleting the hook's oldest settled messages. If that would
 * not be enough, it deletes nothing and returns false. A hook that is already over its limit only
 * has to free as much as it adds.
 */
export async function makeRoom(
  transaction: Sql,
  account: Account,
  bytes: number,
  limit: number,
  spared: Spared = {},
): Promise<boolean> {
  const needed = Math.min(bytes, account.storedBytes + bytes - limit);
  if (needed <= 0) return true;
  const deleted = await oldestSettled(transaction, account, needed, spared);
  if (!deleted) return false;

  const ids = deleted.map(({ id }) => id);
  await deleteRows(transaction, 'messages', { id: ids });
  await deleteRows(transaction, 'actions', { message_id: ids });
  for (const row of deleted) addToAccount(account, row, -1);
  await releaseFiles(transaction, new Map([[account.id, account]]), deleted);
  return true;
}

async function oldestSettled(
  transaction: Sql,
  account: Account,
  bytes: number,
  spared: Spared,
): Promise<Deletable[] | undefined> {
  const ranges = DELETION_ORDER.filter((status) => !spared.statuses?.includes(status)).flatMap(
    (status) => rangesOf(account).filter((range) => range.status === status),
  );
  const found: Deletable[] = [];
  const uploads = new Map<string, { messages: number; bytes: number }>();
  let missing = bytes;
  for (const range of ranges) {
    // The pages start small, because SQLite reads through a row's whole payload to find its size.
    for (let after = range.after, page = 2; ; page *= 4) {
      const rows = await selectRange(transaction, { ...range, after })
        .select(['seq', 'id', 'status', 'upload_id', MESSAGE_BYTES.as('bytes')])
        // Keep the row at the mark. SQLite could reuse its `seq`, which the mark would cover.
        .where('seq', '!=', Math.max(account.replayThrough, account.discardThrough))
        .limit(page)
        .execute();
      for (const row of rows) {
        after = row.seq;
        if (row.upload_id) {
          if (row.upload_id === spared.upload) continue;
          const usage = uploads.get(row.upload_id) ?? (await usageOf(transaction, row.upload_id));
          uploads.set(row.upload_id, usage);
          if (--usage.messages === 0) missing -= usage.bytes;
        }
        found.push(row);
        missing -= row.bytes;
        if (missing <= 0) return found;
      }
      if (rows.length < page) break;
    }
  }
  return undefined;
}
