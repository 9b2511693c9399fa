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
import { Repository } from '../repository.js';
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

/** What is remembered of each hook's feed. Whoever saves a feed also sets its timer. */
export class FeedStore extends Repository {
  get(hookId: string): Promise<StoredFeed | undefined> {
    return load(this.sql, this.vault, hookId);
  }

  /** False if the feed has been saved or removed since this copy of it was read. */
  async isCurrent({ hookId, revision }: StoredFeed): Promise<boolean> {
    const feed = this.sql.selectFrom('feeds').select('revision').where('hook_id', '=', hookId);
    return (await feed.executeTakeFirst())?.revision === revision;
  }

  save(feed: Omit<StoredFeed, 'revision'>, dueAt: number): Promise<void> {
    return save(this.sql, this.vault, feed, dueAt);
  }

  forget(hookId: string): Promise<void> {
    return forget(this.sql, hookId);
  }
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
