import { MAX_WAITING_ENTRIES, type StoredFeed } from '../model/feed.js';
import { retryTimeOf } from '../net/retry-after.js';
import { DAY, HOUR } from '../runtime/clock.js';
import type { HooklineError } from '../runtime/errors.js';
import { FeedFault } from './fetcher.js';
import type { Reading } from './reader.js';

const LONGEST_BACK_OFF = 6 * HOUR;
const LONGEST_RETRY_AFTER = 7 * DAY;

export interface Progress {
  feed: StoredFeed;
  /** How many new entries found no place to wait. */
  skipped: number;
}

interface Timing {
  now: number;
  period: number;
}

export function afterReading(
  feed: StoredFeed,
  { source, news }: Reading,
  { now, period }: Timing,
): Progress {
  const unposted = [...feed.waiting, ...(news?.entries ?? [])];
  const waiting = unposted.slice(-MAX_WAITING_ENTRIES);
  const state = {
    ...feed.state,
    title: news?.title ?? feed.state.title,
    readAt: now,
    nextReadAt: now + period,
    failures: 0,
    error: null,
    isTold: false,
  };
  return {
    feed: { ...feed, source, seen: news?.seen ?? feed.seen, waiting, state },
    skipped: (news?.skipped ?? 0) + unposted.length - waiting.length,
  };
}

/** The pause doubles with each failure, and is at least what the server has asked for. */
export function afterFailure(
  feed: StoredFeed,
  error: HooklineError,
  { now, period }: Timing,
): Progress {
  const { status, retryAfter } = error instanceof FeedFault ? error.answer : {};
  const { failures } = feed.state;
  const pause = Math.max(period, Math.min(period * 2 ** failures, LONGEST_BACK_OFF));
  const asked = Math.min(retryTimeOf(retryAfter, now) ?? now, now + LONGEST_RETRY_AFTER);
  const nextReadAt = Math.max(now + pause, asked);
  const state = { ...feed.state, nextReadAt, failures: failures + 1, error: error.message };
  // A page may have moved its feed, so it is asked again.
  const source = status === 404 || status === 410 ? { url: feed.source.url } : feed.source;
  return { feed: { ...feed, source, state }, skipped: 0 };
}
