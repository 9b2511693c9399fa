import { z } from 'zod';
import { MEGABYTE } from '../runtime/limits.js';

export const DEFAULT_SECONDS = 900;

const url = z
  .url({ protocol: /^https?$/, error: 'must be the http(s) address of a feed or of its page' })
  .max(2000);
const everySeconds = z
  .number()
  .int()
  .min(5)
  .max(7 * 24 * 3600);

export const feedRule = z.strictObject({
  url,
  everySeconds: everySeconds.default(DEFAULT_SECONDS),
});

/** A change to a hook's feed. What it leaves out stays as it is. */
export const feedChange = z.strictObject({ url, everySeconds }).partial();

export type FeedChange = z.output<typeof feedChange>;
export type FeedRule = z.output<typeof feedRule>;

/** How a hook's feed is doing. It holds no secret. */
export interface FeedState {
  title: string | null;
  /** The last read that worked. */
  readAt: number | null;
  nextReadAt: number;
  /** In a row. */
  failures: number;
  error: string | null;
  /** Whether the channel has been told of these failures. */
  isTold: boolean;
  /** New entries that have been read and are not queued yet. */
  waiting: number;
}

/** Where a feed is read. It is stored encrypted. */
export interface FeedSource {
  /** The whole address, with its secrets. */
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

/** The `type` of the payload that an entry is posted as. */
export const FEED_ENTRY = 'hookline.feedEntry';

/** All of it is plain text. */
export interface FeedEntry {
  type: typeof FEED_ENTRY;
  source: string;
  title: string;
  excerpt: string;
  author: string;
  categories: string[];
  date?: string;
  url?: string;
  image?: string;
}

/** How many new entries of a feed may wait for their turn. */
export const MAX_WAITING_ENTRIES = 1000;
/** Of a feed, both as sent and after decompression. */
export const MAX_FEED_BYTES = 5 * MEGABYTE;
export const FEED_TOO_LARGE = 'It is larger than 5 MB.';
