import { frame, type Frame } from '../../cards/frame.js';
import { safeImage, safeLink } from '../../cards/links.js';
import { summaryOf } from '../../cards/summary.js';
import { CardTemplate } from '../../cards/template.js';
import entryTemplate from '../../cards/templates/feed-entry.json' with { type: 'json' };
import { FEED_ENTRY } from '../../model/feed.js';
import { showTime } from '../alerts/time.js';
import type { Format } from '../post.js';
import { Paths } from '../services/paths.js';

export const MOST = { title: 200, excerpt: 300, name: 64, categories: 10 };

const template = new CardTemplate(entryTemplate);

/** A `FeedEntry`. A sender may post one too, so nothing in it is taken on trust. */
export const feedEntry: Format = {
  name: 'a feed’s entry',

  matches: ({ raw }) => raw.type === FEED_ENTRY,

  read(fields) {
    fields.rest();
    const entry = new Paths(fields.raw);
    const line = (name: string, length = MOST.name): string =>
      summaryOf(entry.text(name) ?? '', length);
    const [source, author, date] = [line('source'), line('author'), line('date')];
    const [title, excerpt] = [line('title', MOST.title), line('excerpt', MOST.excerpt)];
    const categories = entry
      .list('categories')
      .slice(0, MOST.categories)
      .map((_, index) => line(`categories.${index}`));
    const summary = summaryOf(title || excerpt || `A new entry of ${source}`);
    return {
      summary,
      traits: () => ({
        format: 'feed',
        title,
        own: Object.entries({
          source,
          author,
          category: categories[0],
          categories: categories.join(', '),
        }),
      }),
      draw({ sender, icon }) {
        const day = showTime(date)?.replace(/:\d\d UTC$/, ' UTC');
        const parts = template.expand({
          title: title || (excerpt ? '' : summary),
          // The hook's name is on the card already, and is often the feed's.
          byline: [source !== sender && source, author, day].filter(Boolean).join(' · '),
          excerpt: excerpt === title ? '' : excerpt,
          image: safeImage(entry.text('image')) ?? '',
          url: safeLink(entry.text('url')) ?? '',
        }) as Pick<Frame, 'body' | 'actions'>;
        return [frame({ sender, icon, ...parts })];
      },
    };
  },
};
