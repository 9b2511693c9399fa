import type { FeedDocument } from '../formats/feed/read-feed.js';
import { basicCredentialOf, linkWithoutSecrets, secretsIn } from '../model/feed-url.js';
import { FEED_TOO_LARGE, MAX_FEED_BYTES, type FeedSource } from '../model/feed.js';
import type { AllowList } from '../net/address-guard.js';
import { GuardedClient } from '../net/guarded-client.js';
import { showAnswerer, showCallFailure } from '../net/proxy-error.js';
import type { AgentResponse, Network } from '../net/routing-agent.js';
import { HooklineError } from '../runtime/errors.js';
import { Download } from './download.js';
import { feedResolver } from './feed-resolver.js';
import { LargeDownloads } from './large-downloads.js';

/** How many scheduled reads may run at once. A server that hangs costs only one socket. */
export const READS_AT_ONCE = 500;
const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const HEADERS = {
  accept:
    'application/rss+xml, application/atom+xml, application/feed+json, application/xml;q=0.9, */*;q=0.8',
  'accept-encoding': 'gzip, br',
  'user-agent': 'Hookline (feed reader)',
};

export type Fetched = FeedDocument & Pick<FeedSource, 'etag' | 'lastModified'>;

/** Why a feed could not be read. It never names the address, which may hold a secret. */
export class FeedFault extends HooklineError {
  constructor(
    message: string,
    readonly answer: { status?: number; retryAfter?: string } = {},
  ) {
    super('bad-request', message);
  }
}

/** Fetches feeds, and only from addresses that the guard admits. */
export class Fetcher {
  private readonly client: GuardedClient;
  private readonly largeDownloads: LargeDownloads;

  constructor(
    allowed: AllowList,
    private readonly network: Network,
  ) {
    const resolve = network.resolve ?? feedResolver(network.clock);
    this.client = new GuardedClient({ ...network, resolve }, { allowed, refusal: refused });
    this.largeDownloads = new LargeDownloads(network.clock);
  }

  /** Throws for an address that is refused whatever its name resolves to. */
  screen(target: URL): void {
    this.client.screen(target);
  }

  /** Returns undefined for an unchanged feed. A large download holds its slot until `parse` ends. */
  async fetch<Parsed>(
    source: FeedSource,
    parse: (fetched: Fetched) => Promise<Parsed>,
  ): Promise<Parsed | undefined> {
    const download = new Download(this.largeDownloads, this.network.clock, this.client.stopped);
    try {
      const fetched = await this.follow(source, download).catch((error: unknown) => {
        throw this.explain(error, download);
      });
      download.noteComplete();
      return fetched && (await parse(fetched));
    } finally {
      download.release();
    }
  }

  stop(): void {
    this.client.stop();
  }

  private explain(error: unknown, { givenUpBecause }: Download): HooklineError {
    if (this.client.stopped.aborted)
      return new HooklineError('unavailable', 'Hookline is stopping.');
    if (error instanceof FeedFault) return error;
    return new FeedFault(
      givenUpBecause ?? `Its server could not be reached (${showCallFailure(error)}).`,
    );
  }

  private async follow(source: FeedSource, download: Download): Promise<Fetched | undefined> {
    const { signal } = download;
    const home = new URL(source.url);
    let next = new URL(source.discovered ?? home);
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      this.screen(next);
      const target = isSameSite(next, home) ? next : linkWithoutSecrets(next, secretsIn(home.href));
      if (!target) throw new FeedFault('It leads to another site, which would learn its secret.');
      const result = await this.client.withAgent(target, async (agent) => {
        const { origin } = target;
        const path = target.pathname + target.search;
        const url = origin + path;
        const headers = headersFor(target, source);
        const answer = await agent.request({ method: 'GET', origin, path, headers, signal });
        // Most bodies are never read, and closing an unread body makes it emit an error.
        answer.body.on('error', () => undefined);
        const location = headerOf(answer, 'location');
        if (answer.statusCode === 304 && (source.etag ?? source.lastModified)) return undefined;
        const isRedirect = REDIRECTS.includes(answer.statusCode) && location;
        return isRedirect ? new URL(location, url) : read(answer, url, download);
      });
      if (!(result instanceof URL)) return result;
      next = result;
    }
    throw new FeedFault(`It redirects more than ${MAX_REDIRECTS} times.`);
  }
}

function refused(objection: string): FeedFault {
  return new FeedFault(`The feed may not be fetched: ${objection}.`);
}

/** Whether the target has the feed's own origin, or is the same host over https. */
function isSameSite(target: URL, home: URL): boolean {
  return target.origin === home.origin || target.origin === `https://${home.host}`;
}

function headersFor(target: URL, { url, etag, lastModified }: FeedSource): Record<string, string> {
  const home = new URL(url);
  const credential = isSameSite(target, home) && basicCredentialOf(home);
  return {
    ...HEADERS,
    ...(credential && { authorization: `Basic ${credential}` }),
    ...(etag && { 'if-none-match': etag }),
    ...(lastModified && { 'if-modified-since': lastModified }),
  };
}

function headerOf({ headers }: AgentResponse, name: string): string | undefined {
  return [headers[name]].flat()[0];
}

async function read(answer: AgentResponse, url: string, download: Download): Promise<Fetched> {
  const { statusCode: status, forwardedBy } = answer;
  if (status < 200 || status >= 300) {
    const retryAfter = headerOf(answer, 'retry-after');
    throw new FeedFault(`${showAnswerer('Its server', { status, forwardedBy })}.`, {
      status,
      retryAfter,
    });
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of answer.body as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MAX_FEED_BYTES) throw new FeedFault(FEED_TOO_LARGE);
    chunks.push(chunk);
    await download.noteSize(size);
  }
  // An ETag or date that is not valid in a request header would fail every later read.
  const validator = (name: string): string | undefined =>
    /^[ -~]{1,500}$/.exec(headerOf(answer, name) ?? '')?.[0];
  return {
    url,
    bytes: Buffer.concat(chunks),
    contentType: headerOf(answer, 'content-type'),
    contentEncoding: headerOf(answer, 'content-encoding'),
    etag: validator('etag'),
    lastModified: validator('last-modified'),
  };
}
