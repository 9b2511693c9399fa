import { noticeCard, type Notice } from '../cards/notice.js';
import type { Core } from '../delivery/core.js';
import { acceptPosts, noteHeard } from '../hooks/accept-posts.js';
import { checkOpen, type Intake } from '../hooks/intake.js';
import {
  MAX_WAITING_ENTRIES,
  type FeedEntry,
  type FeedState,
  type StoredFeed,
} from '../model/feed.js';
import type { Hook } from '../model/hook.js';
import { hookTimer } from '../model/timer.js';
import type { IncomingPost } from '../rules/fan-out.js';
import { ownCard } from '../rules/messages.js';
import { SECOND } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import type { ClaimedTimer } from '../store/timers.js';
import { afterFailure, afterReading, type Progress } from './progress.js';
import type { FeedReader } from './reader.js';

/** One commit queues this many entries at most, and the next follows after `NEXT_BATCH`. */
const BATCH = 50;
const NEXT_BATCH = 10 * SECOND;
/** For a hook that takes no posts now, and may again. */
const LOOK_AGAIN = 60 * SECOND;
const FAILURES_TO_TELL = 3;
const POLL_ATTEMPTS = 3;

export interface Polled {
  posted: number;
  state: FeedState;
}

interface FeedParts extends Core {
  intake: Intake;
  reader: FeedReader;
}

/** Follows hooks' feeds, and posts each new entry once. */
export class Feeds {
  /** By hook: the last poll in line, and whether it has begun. */
  private readonly polls = new Map<string, { result: Promise<Polled>; hasBegun: boolean }>();

  constructor(private readonly parts: FeedParts) {}

  /** What a feed's timer does. A commit sets the timer again, even one that outdates this. */
  async check(timer: ClaimedTimer): Promise<void> {
    const { store, clock } = this.parts;
    const feed = await store.feeds.get(timer.hookId);
    const hook = await store.hooks.get(timer.hookId);
    if (!hook || hook.removed)
      return store.write([timer.hookId], async (tx) => {
        if (await tx.timers.finish(timer)) await tx.feeds.forget(timer.hookId);
      });
    if (feed && !hook.goneReason && !hook.expired) {
      const isDue = clock.now() >= feed.state.nextReadAt;
      await this.post(hook, isDue ? await this.read(hook, feed) : { feed, skipped: 0 });
    }
    await store.timers.finish(timer, feed && { dueAt: clock.now() + LOOK_AGAIN });
  }

  /** Reads it now. Those who ask during a poll share the next one. */
  poll(hookId: string): Promise<Polled> {
    const last = this.polls.get(hookId);
    if (last && !last.hasBegun) return last.result;
    const result = Promise.allSettled([last?.result])
      .then(() => {
        poll.hasBegun = true;
        return this.pollNow(hookId);
      })
      .finally(() => this.polls.get(hookId) === poll && this.polls.delete(hookId));
    const poll: { result: Promise<Polled>; hasBegun: boolean } = { result, hasBegun: false };
    this.polls.set(hookId, poll);
    return result;
  }

  private async pollNow(hookId: string): Promise<Polled> {
    const { store } = this.parts;
    for (let attempt = 1; ; attempt++) {
      const feed = await store.feeds.get(hookId);
      const hook = await store.hooks.get(hookId);
      if (!feed || !hook || hook.removed)
        throw new HooklineError('bad-request', 'This hook follows no feed.');
      checkOpen(hook);
      // Others keep reading it first, so it has been read since this was asked.
      if (attempt > POLL_ATTEMPTS) return { posted: 0, state: feed.state };
      const polled = await this.post(hook, await this.read(hook, feed));
      if (polled) return polled;
    }
  }

  private async read(hook: Hook, feed: StoredFeed): Promise<Progress> {
    const { reader, clock, log } = this.parts;
    const period = (hook.rules.feed?.everySeconds ?? 0) * SECOND;
    try {
      return afterReading(feed, await reader.read(feed), { now: clock.now(), period });
    } catch (error) {
      if (!(error instanceof HooklineError) || error.code === 'unavailable') throw error;
      log.info({ hookId: hook.id, reason: error.message }, 'A feed could not be read');
      return afterFailure(feed, error, { now: clock.now(), period });
    }
  }

  /** Commits the progress with the entries that have room. Undefined if another write came first. */
  private async post(before: Hook, progress: Progress): Promise<Polled | undefined> {
    const { store } = this.parts;
    // It may have been muted, or given routes, while its server took its time.
    const hook = (await store.hooks.get(before.id)) ?? before;
    const { feed, skipped } = progress;
    const { failures, isTold, nextReadAt } = feed.state;
    const tells = failures >= FAILURES_TO_TELL && !isTold && !hook.mutedUntil;
    const notices = [
      ...(tells ? [failing(hook, feed.state)] : []),
      ...(skipped > 0 ? [overflowing(hook, skipped)] : []),
    ].map((notice) => ownCard(hook, notice.headline, noticeCard({ ...notice, color: 'Warning' })));
    const posts = await this.nextBatch(hook, feed.waiting);

    return store.write([hook.id], async (tx) => {
      if (!tx.account(hook.id)?.liveName || !(await tx.feeds.isCurrent(feed))) return undefined;
      tx.enqueue(...notices);
      const results = await acceptPosts(tx, posts, 'stop');
      const posted = results.filter((result) => typeof result === 'string').length;
      if (posted > 0) await noteHeard(tx, [hook.id]);
      const waiting = feed.waiting.slice(posted);
      const state = { ...feed.state, isTold: isTold || tells, waiting: waiting.length };
      const pause = posted > 0 ? NEXT_BATCH : LOOK_AGAIN;
      const dueAt = waiting.length > 0 ? Math.min(nextReadAt, tx.now + pause) : nextReadAt;
      await tx.feeds.save({ ...feed, waiting, state });
      await tx.timers.set([hookTimer('feed', hook.id, dueAt, null)]);
      return { posted, state };
    });
  }

  private async nextBatch(hook: Hook, waiting: FeedEntry[]): Promise<IncomingPost[]> {
    const { store, intake } = this.parts;
    const room = Math.max(0, store.quota.limits.maxBacklog - hook.backlog);
    const posts: IncomingPost[] = [];
    for (const entry of waiting.slice(0, Math.min(BATCH, room)))
      posts.push(await intake.prepare(hook, { bytes: Buffer.from(JSON.stringify(entry)) }));
    return posts;
  }
}

function failing({ name }: Hook, { failures, error }: FeedState): Notice & { headline: string } {
  return {
    headline: `The feed of “${name}” cannot be read`,
    text: `It has failed ${failures} times in a row. ${error ?? ''} Hookline keeps trying, and “hook status ${name}” shows how that goes.`,
  };
}

function overflowing({ name }: Hook, skipped: number): Notice & { headline: string } {
  return {
    headline: `“${name}” has skipped ${skipped} of its feed’s entries`,
    text: `More were new than the ${MAX_WAITING_ENTRIES} that can wait for their turn, so the oldest are not posted.`,
  };
}
