import type { FeedNews } from '../formats/feed/read-feed.js';
import { secretsIn } from '../model/feed-url.js';
import type { FeedSource, StoredFeed } from '../model/feed.js';
import type { Renderer } from '../rendering/renderer.js';
import { FeedFault, type Fetcher } from './fetcher.js';

export interface Reading {
  /** How to ask next time. */
  source: FeedSource;
  /** Absent if the feed has not changed. */
  news?: FeedNews;
}

/** Fetches a feed, or the one that its page links to, and has a thread find what is new in it. */
export class FeedReader {
  constructor(
    private readonly fetcher: Fetcher,
    private readonly renderer: Renderer,
  ) {}

  async read(feed: Pick<StoredFeed, 'hookId' | 'source' | 'seen'>): Promise<Reading> {
    const { hookId, source, seen } = feed;
    const secrets = secretsIn(source.url);
    const parsed = await this.fetcher.fetch(
      source,
      async ({ etag, lastModified, ...document }) => ({
        etag,
        lastModified,
        news: await this.renderer.feed(hookId, { ...document, seen, secrets }),
      }),
    );
    if (!parsed) return { source };
    const { etag, lastModified, news } = parsed;
    if (!('link' in news)) return { source: { ...source, etag, lastModified }, news };
    if (source.discovered) throw new FeedFault('The feed that its page links to is a page too.');
    return this.read({ ...feed, source: { url: source.url, discovered: news.link } });
  }
}
