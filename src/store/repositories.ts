import type { Clock } from '../runtime/clock.js';
import type { Vault } from '../runtime/secrets.js';
import { AnswerStore } from './cards/answers.js';
import { CardCopies } from './cards/card-copies.js';
import { ClickStore } from './cards/clicks.js';
import type { Sql } from './database/tables.js';
import { AwaitedChannels } from './hooks/awaited-channels.js';
import { Declarations } from './hooks/declarations.js';
import { FeedStore } from './hooks/feeds.js';
import { HeartbeatStore } from './hooks/heartbeats.js';
import { HookStore } from './hooks/hooks.js';
import { MuteStore } from './hooks/mutes.js';
import { TokenStore } from './hooks/tokens.js';
import { TroubleStore } from './hooks/troubles.js';
import { MessageLog } from './queue/message-log.js';
import { Receipts } from './seen-activities.js';
import { Timers } from './timers.js';

/** The repositories that a write can use. The store has the same ones, for use outside a write. */
export interface Repositories {
  hooks: HookStore;
  tokens: TokenStore;
  declarations: Declarations;
  awaitedChannels: AwaitedChannels;
  timers: Timers;
  messages: MessageLog;
  clicks: ClickStore;
  answers: AnswerStore;
  copies: CardCopies;
  mutes: MuteStore;
  heartbeats: HeartbeatStore;
  feeds: FeedStore;
  troubles: TroubleStore;
  receipts: Receipts;
}

export function repositoriesOn(...shared: [sql: Sql, vault: Vault, clock: Clock]): Repositories {
  return {
    hooks: new HookStore(...shared),
    tokens: new TokenStore(...shared),
    declarations: new Declarations(...shared),
    awaitedChannels: new AwaitedChannels(...shared),
    timers: new Timers(...shared),
    messages: new MessageLog(...shared),
    heartbeats: new HeartbeatStore(...shared),
    feeds: new FeedStore(...shared),
    clicks: new ClickStore(...shared),
    answers: new AnswerStore(...shared),
    copies: new CardCopies(...shared),
    mutes: new MuteStore(...shared),
    troubles: new TroubleStore(...shared),
    receipts: new Receipts(...shared),
  };
}
