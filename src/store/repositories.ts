import type { Clock } from '../runtime/clock.js';
import type { Vault } from '../runtime/secrets.js';
import { AnswerStore } from './cards/answers.js';
import { CardCopies } from './cards/card-copies.js';
import { ClickStore } from './cards/clicks.js';
import type { Sql } from './database/tables.js';
import { AwaitedChannels } from './hooks/awaited-channels.js';
import { Declarations } from './hooks/declarations.js';
import { FeedStore } from './hooks/feeds.js';
import { HookStore } from './hooks/hooks.js';
import { MuteStore } from './hooks/mutes.js';
import { TokenStore } from './hooks/tokens.js';
import { TroubleStore } from './hooks/troubles.js';
import { MessageLog } from './queue/message-log.js';
import { Receipts } from './receipts.js';
import { Timers } from './timers.js';

/** A write can use these. The store has the same ones, for use outside a write. */
export const IN_WRITES = {
  hooks: HookStore,
  tokens: TokenStore,
  declarations: Declarations,
  awaitedChannels: AwaitedChannels,
  timers: Timers,
  messages: MessageLog,
  clicks: ClickStore,
  answers: AnswerStore,
  copies: CardCopies,
  mutes: MuteStore,
  feeds: FeedStore,
  troubles: TroubleStore,
  receipts: Receipts,
};

type Classes = Record<string, new (sql: Sql, vault: Vault, clock: Clock) => object>;
export type Repositories<Named extends Classes> = {
  [Name in keyof Named]: InstanceType<Named[Name]>;
};

export function repositoriesOn<Named extends Classes>(
  classes: Named,
  ...shared: [sql: Sql, vault: Vault, clock: Clock]
): Repositories<Named> {
  const entries = Object.entries(classes).map(([name, Class]) => [name, new Class(...shared)]);
  return Object.fromEntries(entries) as Repositories<Named>;
}
