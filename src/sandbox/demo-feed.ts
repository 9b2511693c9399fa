import type { Host } from '../http/host.js';
import { MINUTE } from '../runtime/clock.js';

export const DEMO_FEED_PATH = '/sandbox/feed.xml';

const STORIES = [
  ['Release 4.2 is out', 'Releases', 'Exports run twice as fast, and search now forgives typos.'],
  [
    'Maintenance on Saturday',
    'Operations',
    'The order database moves at 06:00 UTC. Expect ten minutes of read-only service.',
  ],
  [
    'What we learnt from the queue outage',
    'Incidents',
    'One consumer held a lock for 40 minutes. Here is why, and what has changed since.',
  ],
] as const;

/** A feed to follow, with a new entry every minute. */
export function mountDemoFeed(host: Host): void {
  host.route('get', DEMO_FEED_PATH, () => {
    const newest = Math.floor(Date.now() / MINUTE);
    const items = [0, 1, 2].map((age) => itemOf(newest - age)).join('');
    return {
      status: 200,
      headers: { 'content-type': 'application/rss+xml' },
      body: `<rss version="2.0"><channel><title>Contoso Engineering</title>${items}</channel></rss>`,
    };
  });
}

function itemOf(minute: number): string {
  const [title, category, text] = STORIES[minute % STORIES.length] ?? STORIES[0];
  const date = new Date(minute * MINUTE).toUTCString();
  return `<item><guid>${minute}</guid><title>${title}</title><link>${DEMO_FEED_PATH}#${minute}</link>
    <category>${category}</category><pubDate>${date}</pubDate><description>${text}</description></item>`;
}
