import type { Clock } from '../clock.js';

import type { Vault } from '../secrets.js';
import { ActionStore } from './actions.js';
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
import { Replicas } from './replicas.js';
import { SeenActivities } from './seen-activities.js';
import { SigningKeyStore } from './signing-keys.js';
import { Traffic } from './traffic.js';

export interface Store {
  database: Database;
  directory: Directory;
  hooks: HookStore;
  outbox: Outbox;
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
  /** Rejects when the database does not answer. */
  ping: () => Promise<void>;
}

export async function openStore(database: Database, vault: Vault, clock: Clock): Promise<Store> {
  const { sql } = database;
  await migrate(database);
  await adoptKey(sql, vault);
  const lanes = new Lanes(database, clock);
  const outbox = new Outbox(lanes, vault, clock);
  return {
    database,
    lanes,
    directory: new Directory(sql),
    hooks: new HookStore(sql, vault, clock),
    outbox,
    digests: new DigestStore(sql),
    actions: new ActionStore(sql, vault),
    clicks: new ClickStore(sql, outbox, clock),
    signingKeys: new SigningKeyStore(sql, vault),
    cards: new CardStore(sql),
    budgets: new Budgets(database),
    queue: new Queue(sql, vault, clock),
    messages: new MessageLog(sql, vault),
    traffic: new Traffic(sql, clock),
    replicas: new Replicas(sql),
    seen: new SeenActivities(sql),
    ping: async () => {
      await sql.selectFrom('properties').select('name').limit(1).execute();
    },
  };
}
