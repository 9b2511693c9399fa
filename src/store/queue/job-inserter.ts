import type { UploadedFile } from '../../model/file.js';
import type { Job } from '../../model/job.js';
import type { Clock } from '../../runtime/clock.js';
import type { Vault } from '../../runtime/secrets.js';
import type { AlertEviction } from '../alerts/alert-eviction.js';
import { CompiledByCount } from '../database/compiled.js';
import type { Sql } from '../database/tables.js';
import { bytesOfFiles, saveFiles } from '../files.js';
import { ROW_BYTES, type Account, type Accounts } from './accounts.js';
import { noteFanOut } from './hook-lanes.js';
import { rowOf, type JobRow } from './job-rows.js';
import type { Wake } from './lanes.js';
import { makeRoom, makeRoomForPost, type Quota } from './quota.js';
import { PRIORITY } from './statuses.js';

const insertion = new CompiledByCount((sql, rows: JobRow[]) =>
  sql.insertInto('messages').values(rows),
);

/** Why a hook has no room for a post. `files` means that no retry can help. */
export interface Shortage extends Pick<Account, 'backlog' | 'storedBytes'> {
  cause: 'removed' | 'backlog' | 'quota' | 'disk' | 'files';
}

/** What a post needs room for, beside its jobs. */
interface Extras {
  files?: UploadedFile[];
  /** By how much the stored state of its alert will grow. The caller stores that state. */
  alertBytes?: number;
}

interface InserterParts {
  sql: Sql;
  vault: Vault;
  clock: Clock;
  quota: Quota;
  accounts: Accounts;
  eviction: AlertEviction;
}

/** Collects the jobs of one write, counts them against their hooks, and inserts them together. */
export class JobInserter {
  private readonly rows: JobRow[] = [];
  private readonly uncharged: JobRow[] = [];
  private byteLimit: number | undefined;

  constructor(private readonly parts: InserterParts) {}

  /** Queues jobs that must not be lost. A full hook takes them too, and makes what room it can. */
  enqueue(...jobs: Job[]): void {
    const rows = this.encode(jobs);
    this.rows.push(...rows);
    this.uncharged.push(...rows);
  }

  /** Queues the jobs of one post if the hook has room for all of them, or else says what is short. */
  async admit(
    hookId: string,
    jobs: Job[],
    { files = [], alertBytes = 0 }: Extras,
  ): Promise<Shortage | undefined> {
    const { sql, vault, quota, eviction } = this.parts;
    const account = this.parts.accounts.get(hookId);
    if (!account?.liveName) return { cause: 'removed', backlog: 0, storedBytes: 0 };
    const rows = this.encode(jobs);
    const fileBytes = bytesOfFiles(files);
    const shortage = (cause: Shortage['cause']): Shortage => ({ ...account, cause });
    if (account.backlog >= quota.limits.maxBacklog && rows.some(isQueued))
      return shortage('backlog');
    const bytes = bytesOf(rows) + fileBytes + alertBytes;
    if (!(await makeRoomForPost(sql, account, bytes, { limit: this.limit(), alerts: eviction })))
      return shortage(
        fileBytes > quota.limits.hookQuota ? 'files' : quota.isDiskShort ? 'disk' : 'quota',
      );

    if (rows[0] && files.length > 0) await saveFiles(sql, vault, rows[0], files);
    charge(account, rows, fileBytes);
    this.rows.push(...rows);
    return undefined;
  }

  /** Returns the lanes that have got work. */
  async insert(): Promise<Wake[]> {
    const { sql, accounts } = this.parts;
    for (const row of this.uncharged) {
      const account = accounts.get(row.hook_id ?? null);
      if (!account) continue;
      await makeRoom(sql, account, bytesOf([row]), this.limit(), { upload: row.upload_id });
      charge(account, [row]);
    }
    const queued = this.rows.filter(isQueued);
    await noteFanOut(sql, queued, accounts);
    await insertion.execute(sql, this.rows);
    return queued.flatMap(({ lane, priority, hook_id: hookId = null }) => {
      const urgent = priority === PRIORITY.urgent;
      // A paused hook's post cannot be sent yet, so its lane is not woken until the hook is resumed.
      return urgent || !accounts.get(hookId)?.paused ? { lane, urgent } : [];
    });
  }

  private encode(jobs: Job[]): JobRow[] {
    const { vault, clock } = this.parts;
    return jobs.map((job) => rowOf(job, vault, clock.now()));
  }

  /** Read once for each write, because it asks the file system. */
  private limit(): number {
    return (this.byteLimit ??= this.parts.quota.bytes());
  }
}

function isQueued({ status }: JobRow): boolean {
  return status === 'queued';
}

function bytesOf(rows: JobRow[]): number {
  return rows.reduce((sum, { payload }) => sum + payload.length + ROW_BYTES, 0);
}

function charge(account: Account, rows: JobRow[], fileBytes = 0): void {
  account.backlog += rows.filter(isQueued).length;
  account.storedBytes += bytesOf(rows) + fileBytes;
}
