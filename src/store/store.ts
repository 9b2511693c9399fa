import { randomUUID } from 'node:crypto';
import type { Clock } from '../clock.js';
import { HooklineError } from '../errors.js';
import type { Vault } from '../secrets.js';
import { ActionStore } from './actions.js';
import { Backlogs } from './backlogs.js';
import { batched } from './batched.js';
import { Budgets } from './budgets.js';
import { CardStore } from './cards.js';
import { ClickStore } from './clicks.js';
import type { Database } from './database.js';
import { DigestStore } from './digests.js';
import { Directory } from './directory.js';
import { HookStore } from './hooks.js';
import { adoptKey } from './key-check.js';
import { Lanes } from './lanes.js';
import { MessageLog } from './message-log.js';
import { migrate } from './migrate.js';
import { Outbox } from './outbox.js';
import { Queue } from './queue.js';
import { Quota, type HookLimits } from './quota.js';
import { Replicas } from './replicas.js';
import { SeenActivities } from './seen-activities.js';
import { SigningKeyStore } from './signing-keys.js';
import type { Sql } from './tables.js';
import { Traffic } from './traffic.js';

export interface Store {
  database: Database;
  directory: Directory;
  hooks: HookStore;
  outbox: Outbox;
  backlogs: Backlogs;
  quota: Quota;
  queue: Queue;
  lanes: Lanes;
  cards: CardStore;
  digests: DigestStore;
  actions: ActionStore;
  clicks: ClickStore;
  signingKeys: SigningKeyStore;
  budgets: Budgets;
  messages: MessageLog;
  traffic: Traffic;
  replicas: Replicas;
  seen: SeenActivities;
  /** Rejects when the database cannot take a message. */
  ping: () => Promise<void>;
}

export async function openStore(
  database: Database,
  vault: Vault,
  clock: Clock,
  limits: HookLimits,
): Promise<Store> {
  const { sql } = database;
  await migrate(database);
  await adoptKey(sql, vault);
  const lanes = new Lanes(database, clock);
  const quota = new Quota(database, limits);
  const hooks = new HookStore(sql, vault, clock);
  const outbox = new Outbox(lanes, quota, vault, clock);
  return {
    database,
    lanes,
    directory: new Directory(sql),
    hooks,
    outbox,
    quota,
    backlogs: new Backlogs(sql, hooks, lanes, clock),
    digests: new DigestStore(sql),
    actions: new ActionStore(sql, quota, vault),
    clicks: new ClickStore(sql, outbox, clock),
    signingKeys: new SigningKeyStore(sql, vault),
    cards: new CardStore(sql),
    budgets: new Budgets(database, clock),
    queue: new Queue(sql, vault, clock),
    messages: new MessageLog(sql, vault),
    traffic: new Traffic(sql, clock),
    replicas: new Replicas(sql),
    seen: new SeenActivities(sql),
    ping: writeProbe(sql, quota),
  };
}

/** Anyone may ask, so those who ask together share one write. */
function writeProbe(sql: Sql, quota: Quota): () => Promise<void> {
  const probe = batched(async (callers: undefined[]) => {
    if (quota.bytes() <= 0) throw new HooklineError('unavailable', 'The disk is full.');
    const value = randomUUID();
    await sql
      .insertInto('properties')
      .values({ name: 'write probe', value })
      .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
      .execute();
    return callers;
  });
  return () => probe(undefined);
}
