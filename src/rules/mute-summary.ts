import { CardTemplate } from '../cards/template.js';
import summaryTemplate from '../cards/templates/mute-summary.json' with { type: 'json' };
import type { Hook } from '../model/hook.js';
import type { MessageJob } from '../model/job.js';
import type { MuteReport } from '../model/mute.js';
import { ownCard } from './messages.js';

const POSTS_SHOWN = 5;
const ALERTS_SHOWN = 10;
const template = new CardTemplate(summaryTemplate);

/** The card that a hook's channel gets when a mute ends. */
export function muteSummary(hook: Hook, { keptBack, summaries, firing }: MuteReport): MessageJob {
  const headline = `“${hook.name}” is no longer muted`;
  const more = firing.length - ALERTS_SHOWN;
  const alerts = [...firing.slice(0, ALERTS_SHOWN), ...(more > 0 ? [`and ${more} more`] : [])];
  const card = template.card({
    headline,
    keptBack:
      keptBack === 0
        ? 'No posts were kept back.'
        : `${keptBack} ${keptBack === 1 ? 'post was' : 'posts were'} kept back, and can be read in its log.`,
    commonest: commonest(summaries).map(([summary, count]) => ({ line: `${count} × ${summary}` })),
    stillFiring: firing.length > 0 ? 'Still firing' : undefined,
    firing: alerts.map((line) => ({ line })),
  });
  return ownCard(hook, headline, card);
}

function commonest(summaries: string[]): [summary: string, count: number][] {
  const counts = new Map<string, number>();
  for (const summary of summaries) counts.set(summary, (counts.get(summary) ?? 0) + 1);
  return [...counts]
    .sort(([a, ofA], [b, ofB]) => ofB - ofA || (a < b ? -1 : 1))
    .slice(0, POSTS_SHOWN);
}
