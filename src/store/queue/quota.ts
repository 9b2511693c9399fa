import type { MessageStatus } from '../../model/message.js';
import { MEGABYTE } from '../../runtime/limits.js';
import type { AlertEviction } from '../alerts/alert-eviction.js';
import type { Database } from '../database/database.js';
import type { Sql } from '../database/tables.js';
import { releaseFiles, usageOf } from '../files.js';
import { count, MESSAGE_BYTES, type Account } from './accounts.js';
import { rangesOf, selectRange } from './statuses.js';

/** Of the disk, kept for management and delivery. */
const RESERVE = 32 * MEGABYTE;
/** What is queued is never dropped. */
const DROPPED_FIRST = ['dropped', 'delivered', 'discarded', 'failed'] as const;
/** Forgetting firing alerts frees this share of the quota more, as room for the posts that follow. */
const HEADROOM = 0.01;

interface Droppable {
  seq: number;
  id: string;
  status: MessageStatus;
  upload_id: string | null;
  bytes: number;
}

/** What `makeRoom` must leave. */
interface Spared {
  /** An upload that a message which is not stored yet will show. */
  upload?: string | null;
  statuses?: MessageStatus[];
}

export interface HookLimits {
  /** The most messages that may wait for one hook. */
  maxBacklog: number;
  /** The most bytes that one hook's messages and alerts may take, settled ones included. */
  hookQuota: number;
}

/** How much one hook may keep. */
export class Quota {
  constructor(
    private readonly database: Database,
    readonly limits: HookLimits,
  ) {}

  /** No hook may hold more than is left for all the others, so one fills half a disk at most. */
  bytes(): number {
    return Math.min(this.limits.hookQuota, this.database.freeBytes() - RESERVE);
  }

  get isDiskShort(): boolean {
    return this.bytes() < this.limits.hookQuota;
  }
}

/** As `makeRoom`, but it also forgets alerts. What is least missed goes first. */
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
  // Waiting messages make room once they are delivered. Without any, the refusals would not end.
  if (account.backlog > 0) return false;
  await alerts.forgetAbandoned(account, target - ceiling * HEADROOM);
  return makeRoom(transaction, account, bytes, ceiling);
}

/**
 * Makes `bytes` more fit under `limit` by dropping the hook's oldest settled messages, or drops
 * nothing and gives false. A hook that is over its limit already only has to keep from growing.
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
  const dropped = await oldestSettled(transaction, account, needed, spared);
  if (!dropped) return false;

  const ids = dropped.map(({ id }) => id);
  await transaction.deleteFrom('messages').where('id', 'in', ids).execute();
  await transaction.deleteFrom('actions').where('message_id', 'in', ids).execute();
  for (const row of dropped) count(account, row, -1);
  await releaseFiles(transaction, new Map([[account.id, account]]), dropped);
  return true;
}

async function oldestSettled(
  transaction: Sql,
  account: Account,
  bytes: number,
  spared: Spared,
): Promise<Droppable[] | undefined> {
  const ranges = DROPPED_FIRST.filter((status) => !spared.statuses?.includes(status)).flatMap(
    (status) => rangesOf(account).filter((range) => range.status === status),
  );
  const found: Droppable[] = [];
  const uploads = new Map<string, { messages: number; bytes: number }>();
  let missing = bytes;
  for (const range of ranges) {
    // In growing pages: SQLite reads through a row's whole payload to find its size.
    for (let after = range.after, page = 2; ; page *= 4) {
      const rows = await selectRange(transaction, { ...range, after })
        .select(['seq', 'id', 'status', 'upload_id', MESSAGE_BYTES.as('bytes')])
        // SQLite would use the last row's number again, and a mark would then cover a new message.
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
