import type { Clock } from '../runtime/clock.js';
import type { Vault } from '../runtime/secrets.js';
import { AlertEviction } from './alerts/alert-eviction.js';
import { LoadedAlerts } from './alerts/loaded-alerts.js';
import type { Announcements, Topic } from './announcements.js';
import type { Database } from './database/database.js';
import type { Sql } from './database/tables.js';
import { withAccounts, type Account } from './queue/accounts.js';
import { JobInserter } from './queue/job-inserter.js';
import { KeyLanes } from './queue/key-lanes.js';
import { wakeLanes, type Wake } from './queue/lanes.js';
import type { QueuedMessage } from './queue/queue.js';
import type { Quota } from './queue/quota.js';
import { settle, type Outcome } from './queue/settlement.js';
import { IN_WRITES, repositoriesOn, type Repositories } from './repositories.js';

/** What the code above the store can do inside one transaction. */
export interface Write extends Repositories<typeof IN_WRITES> {
  /** The time at which the write got its locks. */
  now: number;
  /** The totals of a locked hook. It is undefined if the hook does not exist. */
  account: (hookId: string) => Account | undefined;
  /** Changes to these two are kept in memory, and saved when the work has returned. */
  alerts: LoadedAlerts;
  keyLanes: KeyLanes;
  enqueue: JobInserter['enqueue'];
  admit: JobInserter['admit'];
  /** Takes delivered, failed or dropped messages off the queue. */
  settle: (messages: QueuedMessage[], outcome: Outcome) => Promise<void>;
  /** Makes delivery look at these lanes at once, because their next message may have changed. */
  wake: (lanes: string[]) => void;
  /** Keeps other replicas from taking the same lock until the transaction ends. */
  lock: (name: 'declarations') => Promise<void>;
  /** Tells every replica once the transaction has committed. */
  announce: (topic: Topic, subject?: string) => void;
}

/** The store's own classes also get the transaction itself. */
export interface RawWrite extends Write {
  sql: Sql;
}

/**
 * Runs `work` in a transaction that has locked the hooks. Then it inserts the queued jobs, saves the
 * hooks' totals, commits and wakes the lanes. If `work` throws, nothing is stored.
 */
export type Writer<Tx = Write> = <Result>(
  hookIds: (string | null)[],
  work: (tx: Tx) => Result | Promise<Result>,
) => Promise<Result>;

export function createWriter(
  database: Pick<Database, 'sql' | 'lock'>,
  vault: Vault,
  clock: Clock,
  { quota, announcements }: { quota: Quota; announcements: Announcements },
): Writer<RawWrite> {
  return (hookIds, work) => {
    const announced: [Topic, string][] = [];
    const commit = database.sql.transaction().execute(async (sql) => {
      const wakes: Wake[] = [];
      const repositories = repositoriesOn(IN_WRITES, sql, vault, clock);
      const returned = await withAccounts(sql, hookIds, async (accounts) => {
        const alerts = new LoadedAlerts(sql, vault, accounts);
        const keyLanes = new KeyLanes(sql, vault, clock);
        const now = clock.now();
        const eviction = new AlertEviction(sql, now, () => alerts.inUse());
        const inserter = new JobInserter({ sql, vault, clock, quota, accounts, eviction });
        const value = await work({
          sql,
          now,
          alerts,
          keyLanes,
          account: (hookId) => accounts.get(hookId),
          enqueue: (...jobs) => inserter.enqueue(...jobs),
          admit: (...entry) => inserter.admit(...entry),
          settle: (...settled) => settle({ sql, vault, accounts, now }, ...settled),
          wake: (lanes) => lanes.forEach((lane) => wakes.push({ lane, urgent: true })),
          lock: (name) => database.lock(sql, name),
          announce: (topic, subject = '') => announced.push([topic, subject]),
          ...repositories,
        });
        await alerts.save();
        await keyLanes.save();
        wakes.push(...(await inserter.insert()));
        return value;
      });
      if (await wakeLanes(sql, wakes, clock.now())) announced.push(['lanes', '']);
      if (repositories.timers.hasImminent) announced.push(['timers', '']);
      for (const item of announced) await announcements.announce(sql, ...item);
      return returned;
    });
    // A commit that throws may have succeeded all the same, so the listeners are woken either way.
    return commit.finally(() => announced.forEach((item) => announcements.emit(...item)));
  };
}
