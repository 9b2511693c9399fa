import { summaryOf } from '../../cards/summary.js';
import { linkWithoutSecrets, withoutSecrets } from '../../model/feed-url.js';
import {
  FEED_ENTRY,
  FEED_TOO_LARGE,
  MAX_FEED_BYTES,
  MAX_WAITING_ENTRIES,
  type FeedEntry,
} from '../../model/feed.js';
import { decompress } from '../../net/compression.js';
import { HooklineError } from '../../runtime/errors.js';
import { decodeBody } from '../../text/charset.js';
import { MOST } from './entry.js';
import { feedLinkIn, readWords } from './html.js';
import { parseFeed, type Item } from './items.js';
import { byTime, sift, type Marks } from './seen.js';

const MAX_ITEMS = 5000;
const MAX_LINK_LENGTH = 2000;
const NOT_A_FEED = 'It is not a whole RSS, Atom or JSON feed, nor a page that links to one.';

export interface FeedDocument {
  bytes: Uint8Array;
  contentType?: string;
  contentEncoding?: string;
  /** Where it came from, after redirects. */
  url: string;
}

export interface FeedJob extends FeedDocument {
  /** What the last read gave, or null if this is the first. */
  seen: string | null;
  secrets: string[];
}

export interface FeedNews {
  title: string;
  /** Oldest first. */
  entries: FeedEntry[];
  /** How many older ones are new too, but too many to keep. */
  skipped: number;
  seen: string;
}

/** What is new in a feed, or for a page the address of its feed. */
export function readFeed(job: FeedJob): FeedNews | { link: string } {
  const text = textOf(job);
  const feed = parseFeed(text);
  if (!feed) {
    const link = feedLinkIn(text, job.url);
    if (!link) throw new HooklineError('bad-request', NOT_A_FEED);
    return { link };
  }
  const before = JSON.parse(job.seen ?? '[]') as Marks[];
  const { fresh, seen } = sift(newestOf(feed.items), before, feed.home);
  const news = job.seen === null ? fresh.slice(-1) : fresh;
  const title = line(readWords(feed.title).text, MOST.name, job) || new URL(job.url).hostname;
  const entries = news.slice(-MAX_WAITING_ENTRIES).map((item) => entryOf(item, title, job));
  return { title, entries, skipped: news.length - entries.length, seen: JSON.stringify(seen) };
}

function textOf({ bytes, contentType = '', contentEncoding }: FeedDocument): string {
  let body: Buffer;
  try {
    body = decompress(Buffer.from(bytes), contentEncoding, MAX_FEED_BYTES);
  } catch (error) {
    const isLarge = error instanceof HooklineError && error.code === 'too-large';
    throw isLarge ? new HooklineError('too-large', FEED_TOO_LARGE) : error;
  }
  const declared = /<\?xml[^>]*encoding=["']([\w-]+)/i.exec(body.toString('latin1', 0, 200))?.[1];
  const sent = /charset=["']?([\w-]+)/i.exec(contentType)?.[1];
  // Servers name these two by default, whatever the file holds.
  const label = !sent || /^(utf-8|iso-8859-1)$/i.test(sent) ? (declared ?? sent) : sent;
  return decodeBody(body, label?.toLowerCase(), []);
}

function newestOf(items: Item[]): Item[] {
  if (items.length <= MAX_ITEMS) return items;
  if (items.every(({ time }) => time))
    return byTime(items.toReversed()).slice(-MAX_ITEMS).reverse();
  throw new HooklineError('too-large', 'It lists over 5,000 entries, and not all have a date.');
}

function entryOf(item: Item, source: string, job: FeedJob): FeedEntry {
  const [summary, content] = [readWords(item.summary), readWords(item.content)];
  const base = item.bases.reduce((outer, inner) => URL.parse(inner, outer)?.href ?? outer, job.url);
  const url = linkOf(item.link, base, job);
  // A picture in the text is written for the entry's own page.
  const textBase = item.bases.length > 0 ? base : (url ?? base);
  return {
    type: FEED_ENTRY,
    source,
    title: line(readWords(item.title).text, MOST.title, job),
    excerpt: line(summary.text, MOST.excerpt, job) || line(content.text, MOST.excerpt, job),
    author: line(item.author ?? '', MOST.name, job),
    categories: item.categories.slice(0, MOST.categories).map((name) => line(name, MOST.name, job)),
    date: item.time ? new Date(item.time).toISOString() : undefined,
    url,
    image: linkOf(item.image, base, job) ?? linkOf(summary.image ?? content.image, textBase, job),
  };
}

/** Secrets go first, so that the cut leaves no half of one. */
function line(text: string, length: number, { secrets }: FeedJob): string {
  return summaryOf(withoutSecrets(text, secrets), length);
}

function linkOf(link: string | undefined, base: string, { secrets }: FeedJob): string | undefined {
  const url = link ? URL.parse(link, base) : null;
  if (!url || !/^https?:$/.test(url.protocol) || url.href.length > MAX_LINK_LENGTH)
    return undefined;
  return linkWithoutSecrets(url, secrets)?.href;
}
