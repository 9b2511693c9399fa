import { randomUUID } from 'node:crypto';
import { HIDDEN, shownUrl } from '../../model/feed-url.js';
import {
  DEFAULT_SECONDS,
  type FeedChange,
  type FeedEntry,
  type FeedRule,
  type FeedState,
} from '../../model/feed.js';
import { SECOND } from '../../runtime/clock.js';
import { HooklineError } from '../../runtime/errors.js';
import type { Vault } from '../../runtime/secrets.js';
import type { Sql } from '../database/tables.js';
import { ROW_BYTES, type Account } from '../queue/accounts.js';
import type { NewMessage, Outbox } from '../queue/outbox.js';
import { makeRoom, type Quota } from '../queue/quota.js';
import { setTimers } from '../timers.js';

export const FEED = 'feed';

/** Where a feed is read. It is stored sealed. */
export interface FeedSource {
  /** As it was given, with its secrets. */
  url: string;
  /** The feed that the page at `url` links to. */
  discovered?: string;
  etag?: string;
  lastModified?: string;
}

export interface StoredFeed {
  hookId: string;
  /** Changes with every write, so that of two reads that began together only one counts. */
  revision: string;
  source: FeedSource;
  /** Null until the first read has worked. */
  seen: string | null;
  waiting: FeedEntry[];
  state: FeedState;
}

export interface FeedCommit {
  feed: StoredFeed;
  entries: NewMessage[];
  /** A full hook takes these too. */
  notices: NewMessage[];
  dueAt: number;
}

export type CommitOutcome = 'saved' | 'outdated' | 'full';

/** What is remembered of each hook's feed. Whoever writes its row also sets its timer. */
export class FeedStore {
  constructor(
    private readonly sql: Sql,
    private readonly outbox: Outbox,
    private readonly quota: Quota,
    private readonly vault: Vault,
  ) {}

  get(hookId: string): Promise<StoredFeed | undefined> {
    return load(this.sql, this.vault, hookId);
  }

  /** Records a read and queues its messages, in one commit or not at all. */
  async commit({ feed, entries, notices, dueAt }: FeedCommit, now: number): Promise<CommitOutcome> {
    let outcome: CommitOutcome = 'outdated';
    await this.outbox.enqueueIf([...notices, ...entries], async (transaction, accounts) => {
      if (!(await isCurrent(transaction, feed))) return false;
      const account = accounts.get(feed.hookId);
      if (account && entries.length > 0) {
        outcome = 'full';
        if (!(await this.hasRoom(transaction, account, entries))) return false;
        account.heardAt = now;
      }
      await save(transaction, this.vault, feed, dueAt);
      outcome = 'saved';
      return true;
    });
    return outcome;
  }

  /** For a hook that is removed. */
  async forget(hookId: string): Promise<void> {
    await this.sql.transaction().execute((transaction) => forget(transaction, hookId));
  }

  /** As for a sender's posts, each needs a free place in the backlog, however many copies it makes. */
  private async hasRoom(transaction: Sql, account: Account, all: NewMessage[]): Promise<boolean> {
    const ahead = all.slice(0, -1).reduce((sum, message) => sum + copiesOf(message), 0);
    if (account.backlog + ahead >= this.quota.messages) return false;
    // A row takes a little more than its payload: it is sealed, with its routing.
    const bytes = all.map(
      (one) => copiesOf(one) * (Buffer.byteLength(one.payload) + 2 * ROW_BYTES),
    );
    const total = bytes.reduce((sum, size) => sum + size);
    return makeRoom(transaction, account, total, this.quota.bytes());
  }
}

export function copiesOf({ routing }: NewMessage): number {
  return routing?.copies.length || 1;
}

/** The rule as it is stored and shown. */
export function shownRule(rule: FeedRule | null): FeedRule | null {
  return rule && { ...rule, url: shownUrl(rule.url) };
}

/**
 * The whole rule after a change through the API. Its callers never see the address's secrets, so
 * the stored address stays if they give none, or send back the one that they were shown.
 */
export async function feedAfter(
  transaction: Sql,
  vault: Vault,
  hookId: string,
  { before, change }: { before: FeedRule | null; change: FeedChange },
): Promise<FeedRule> {
  const keepsAddress = change.url === undefined || new URL(change.url).href === before?.url;
  const stored = keepsAddress ? await load(transaction, vault, hookId) : undefined;
  const url = stored?.source.url ?? change.url;
  if (!url) throw new HooklineError('bad-request', 'feed.url: is missing');
  return { url, everySeconds: change.everySeconds ?? before?.everySeconds ?? DEFAULT_SECONDS };
}

/**
 * In the transaction that stores the rules. `given` has the whole address: a login or a token that
 * it lacks is not sent again.
 */
export async function followFeed(
  transaction: Sql,
  vault: Vault,
  hookId: string,
  { before, given }: { before?: FeedRule | null; given: FeedRule | null | undefined },
  now: number,
): Promise<void> {
  if (given === null && before) await forget(transaction, hookId);
  if (!given) return;
  const url = new URL(given.url).href;
  const feed = await load(transaction, vault, hookId);
  if (url === feed?.source.url) {
    const { readAt, failures } = feed.state;
    if (given.everySeconds === before?.everySeconds) return;
    const state = { ...feed.state };
    // A back-off stands.
    if (readAt !== null && failures === 0) state.nextReadAt = readAt + given.everySeconds * SECOND;
    return save(transaction, vault, { ...feed, state }, now);
  }
  if (url.includes(HIDDEN))
    throw new HooklineError('bad-request', `feed.url: give it in full, with nothing ${HIDDEN}.`);
  const waiting = feed?.waiting ?? [];
  const state = { title: null, readAt: null, nextReadAt: now, failures: 0, error: null };
  const first = { ...state, isTold: false, waiting: waiting.length };
  await save(
    transaction,
    vault,
    { hookId, source: { url }, seen: null, waiting, state: first },
    now,
  );
}

async function load(sql: Sql, vault: Vault, hookId: string): Promise<StoredFeed | undefined> {
  const row = await sql
    .selectFrom('feeds')
    .innerJoin('hooks', 'hooks.id', 'feeds.hook_id')
    .select(['revision', 'source', 'seen', 'waiting', 'feed_state'])
    .where('hook_id', '=', hookId)
    .executeTakeFirst();
  if (!row?.feed_state) return undefined;
  return {
    hookId,
    revision: row.revision,
    source: JSON.parse(vault.open(row.source)) as FeedSource,
    seen: row.seen,
    waiting: JSON.parse(vault.open(row.waiting)) as FeedEntry[],
    state: JSON.parse(row.feed_state) as FeedState,
  };
}

/** Locks the hook first, as a change of its rules does. */
async function isCurrent(transaction: Sql, { hookId, revision }: StoredFeed): Promise<boolean> {
  const hook = transaction.selectFrom('hooks').select('live_name').where('id', '=', hookId);
  if (!(await hook.forUpdate().executeTakeFirst())?.live_name) return false;
  const feed = transaction.selectFrom('feeds').select('revision').where('hook_id', '=', hookId);
  return (await feed.executeTakeFirst())?.revision === revision;
}

async function save(
  transaction: Sql,
  vault: Vault,
  { hookId, source, seen, waiting, state }: Omit<StoredFeed, 'revision'>,
  dueAt: number,
): Promise<void> {
  const row = {
    revision: randomUUID(),
    source: vault.seal(JSON.stringify(source)),
    seen,
    waiting: vault.seal(JSON.stringify(waiting)),
  };
  await setState(transaction, hookId, JSON.stringify(state));
  await transaction
    .insertInto('feeds')
    .values({ hook_id: hookId, ...row })
    .onConflict((conflict) => conflict.column('hook_id').doUpdateSet(row))
    .execute();
  await setTimers(transaction, vault, [
    { id: timerIdOf(hookId), kind: FEED, hookId, dueAt, data: null },
  ]);
}

async function forget(transaction: Sql, hookId: string): Promise<void> {
  await setState(transaction, hookId, null);
  await transaction.deleteFrom('feeds').where('hook_id', '=', hookId).execute();
  await transaction.deleteFrom('timers').where('id', '=', timerIdOf(hookId)).execute();
}

async function setState(transaction: Sql, hookId: string, state: string | null): Promise<void> {
  await transaction
    .updateTable('hooks')
    .set({ feed_state: state })
    .where('id', '=', hookId)
    .execute();
}

function timerIdOf(hookId: string): string {
  return `${FEED} ${hookId}`;
}
