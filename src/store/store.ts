import { randomUUID } from 'node:crypto';
import type { Hook } from '../model/hook.js';
import type { Clock } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import type { Vault } from '../runtime/secrets.js';
import { AlertStore } from './alerts/alerts.js';
import { Announcements } from './announcements.js';
import { ActionStore } from './cards/actions.js';
import { CardStore } from './cards/cards.js';
import { DigestStore } from './cards/digests.js';
import { SigningKeyStore } from './cards/signing-keys.js';
import { batched } from './database/batched.js';
import type { Database } from './database/database.js';
import { migrate } from './database/migrate.js';
import { setProperty } from './database/properties.js';
import type { Sql } from './database/tables.js';
import { FileStore } from './files.js';
import { AuditStore } from './hooks/audit.js';
import { Directory } from './hooks/directory.js';
import { HealthStore } from './hooks/health.js';
import { RefusalStore } from './hooks/refusals.js';
import { createHookFinder } from './hooks/tokens.js';
import { Traffic } from './hooks/traffic.js';
import { adoptKey } from './keys/key-check.js';
import { loadSeed } from './keys/seeds.js';
import { Backlogs } from './queue/backlogs.js';
import { Budgets } from './queue/budgets.js';
import { Lanes } from './queue/lanes.js';
import { Queue } from './queue/queue.js';
import { Quota, type HookLimits } from './queue/quota.js';
import { Replicas } from './queue/replicas.js';
import { IN_WRITES, repositoriesOn, type Repositories } from './repositories.js';
import { SeenActivities } from './seen-activities.js';
import { SignIn } from './sign-in.js';
import { TrialSigns } from './trial-signs.js';
import { UnlistedServices } from './unlisted-services.js';
import { Uptime } from './uptime.js';
import { createWriter, type Writer } from './write.js';

const REPOSITORIES = {
  ...IN_WRITES,
  directory: Directory,
  audit: AuditStore,
  alerts: AlertStore,
  queue: Queue,
  lanes: Lanes,
  cards: CardStore,
  digests: DigestStore,
  signingKeys: SigningKeyStore,
  files: FileStore,
  traffic: Traffic,
  refusals: RefusalStore,
  unlistedServices: UnlistedServices,
  trialSigns: TrialSigns,
  replicas: Replicas,
  seen: SeenActivities,
};

export interface Store extends Repositories<typeof REPOSITORIES> {
  /** The one way to queue jobs, and to change several things about a hook at once. */
  write: Writer;
  announcements: Announcements;
  database: Database;
  /** For senders' posts, which have database connections of their own. */
  intake: { hookOfToken: (token: string) => Promise<Hook | undefined>; write: Writer };
  backlogs: Backlogs;
  quota: Quota;
  actions: ActionStore;
  budgets: Budgets;
  health: HealthStore;
  signIn: SignIn;
  uptime: Uptime;
  /** Rejects when the database cannot take a message. */
  ping: () => Promise<void>;
}

export async function openStore(
  database: Database,
  vault: Vault,
  clock: Clock,
  limits: HookLimits,
): Promise<Store> {
  const { sql, intakeSql } = database;
  await migrate(database);
  await adoptKey(database, vault);
  const repositories = repositoriesOn(REPOSITORIES, sql, vault, clock);
  const announcements = new Announcements(database);
  const quota = new Quota(database, limits);
  const write = createWriter(database, vault, clock, { quota, announcements });
  return {
    ...repositories,
    write,
    announcements,
    database,
    intake: {
      hookOfToken: createHookFinder(intakeSql, clock),
      write: createWriter({ ...database, sql: intakeSql }, vault, clock, { quota, announcements }),
    },
    backlogs: new Backlogs(write, clock),
    quota,
    actions: new ActionStore(sql, quota, vault, await loadSeed(sql, vault, 'buttons')),
    budgets: new Budgets(database, clock),
    health: new HealthStore(sql, repositories.refusals, clock),
    signIn: new SignIn(sql, clock),
    // These test intake's connections. The uptime's regular write also keeps one of those open.
    uptime: new Uptime(intakeSql, clock),
    ping: writeProbe(intakeSql, quota),
  };
}

/** Anyone can call the readiness probe, so calls at the same moment share one write. */
function writeProbe(sql: Sql, quota: Quota): () => Promise<void> {
  const probe = batched(async (callers: undefined[]) => {
    if (quota.bytes() <= 0) throw new HooklineError('unavailable', 'The disk is full.');
    await setProperty(sql, 'write probe', randomUUID());
    return callers;
  });
  return () => probe(undefined);
}
