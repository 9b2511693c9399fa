import type { Card } from '../../cards/card.js';
import { blockElements } from '../../cards/elements.js';
import { frame, type Frame } from '../../cards/frame.js';
import { safeLink } from '../../cards/links.js';
import { parseMarkup } from '../../cards/markup/parse.js';
import { summaryOf } from '../../cards/summary.js';
import { CardTemplate } from '../../cards/template.js';
import eventTemplate from '../../cards/templates/event.json' with { type: 'json' };
import { textColourOf } from '../../cards/tone.js';
import type { Canvas } from '../post.js';
import { STATUS_TONES, type ServiceEvent } from './event.js';

const template = new CardTemplate(eventTemplate);
/** Together they keep a card under 2,000 visible characters. */
const MOST = { headline: 160, title: 160, excerpt: 500, facts: 5, fact: 80, items: 5, item: 80 };

export function headlineOf({ actor, did }: ServiceEvent): string {
  return summaryOf(actor ? `${summaryOf(actor, 60)} ${did}` : did, MOST.headline);
}

/** The one design that every service's events share. */
export function eventCard(service: string, event: ServiceEvent, canvas: Canvas): Card {
  const { sender, icon, warn } = canvas;
  const tone = event.status ? STATUS_TONES[event.status] : 'emphasis';
  const { items = [], excerpt = '' } = event;
  const parts = template.expand({
    headline: headlineOf(event),
    title: summaryOf(event.title ?? '', MOST.title),
    status: summaryOf(
      [event.statusText ?? event.status, event.repo ?? event.project].filter(Boolean).join(' · '),
      MOST.fact,
    ),
    color: textColourOf(tone),
    excerpt: blockElements(parseMarkup(excerpt.slice(0, MOST.excerpt), { warn })),
    items: blockElements(
      items.slice(0, MOST.items).map(({ text, url }) => ({
        kind: 'line',
        runs: [{ text: summaryOf(text, MOST.item), href: safeLink(url) }],
      })),
    ),
    facts: Object.entries(event.facts ?? {})
      .flatMap(([name, value]) => (value ? { name, value: summaryOf(value, MOST.fact) } : []))
      .slice(0, MOST.facts),
    link: { title: `Open in ${service}`, url: safeLink(event.url) ?? '' },
  }) as Pick<Frame, 'heading' | 'body' | 'actions'>;
  return frame({ sender, icon, tone, ...parts });
}
