import { WORKFLOWS_SIZE } from '../../cards/size.js';
import type { Answer, Outbound } from '../../net/outbound.js';
import { SECOND } from '../../runtime/clock.js';
import { sha256 } from '../../runtime/secrets.js';
import { Refusal } from '../../teams/refusal.js';
import { workflowBudget, type Budget } from '../pacing/rates.js';
import type { Destination } from './destination.js';
import { unnamedMention } from './mention-names.js';

/** The limits of a hook that posts through Workflows. They are shown whenever such a hook is made. */
export const WORKFLOW_LIMITATIONS = [
  'HttpPOST buttons do not work: no bot hears the click.',
  'Cards are not edited or threaded: a resolved alert, or the rest of a long message, is a new post.',
  'Posts carry the name of Workflows, and stop if the flow’s owner leaves.',
  'Workflows answers before it posts, so “delivered” means only that it accepted the message.',
  'At most 25 posts in 5 minutes, of 28 KB each.',
];

type Pace = (budgets: Budget[], send: () => Promise<Answer>) => Promise<Answer>;

/** A Power Automate flow with the trigger "When a Teams webhook request is received". */
export function workflowDestination(url: string, outbound: Outbound, pace: Pace): Destination {
  const budget = workflowBudget(sha256(url));
  return {
    conversationId: undefined,
    size: WORKFLOWS_SIZE,
    budget,
    mentionsOf: (people) => Promise.resolve(people.map(unnamedMention)),

    async post({ summary, attachments = [] }) {
      const envelope = {
        type: 'message',
        summary,
        attachments: attachments.map((card) => ({ ...card, contentUrl: null })),
      };
      const headers = { 'content-type': 'application/json' };
      const answer = await pace([budget], () =>
        outbound({
          method: 'POST',
          url,
          headers,
          body: JSON.stringify(envelope),
          timeoutMs: 30 * SECOND,
        }),
      );
      // The old connectors, and flows that imitate them, report a failure inside a 200.
      if (answer.ok && !answer.text.startsWith('Webhook message delivery failed'))
        return { threadId: undefined, activityId: null };

      const refusal = new Refusal('Workflows', {
        ...answer,
        text: withoutSignature(answer.text, url),
      });
      const mayBeRetried = [408, 413, 429, 500, 502, 503, 504].includes(answer.status);
      throw mayBeRetried ? refusal : new Error(refusal.message);
    },
  };
}

function withoutSignature(text: string, url: string): string {
  const signature = new URL(url).searchParams.get('sig');
  return signature ? text.replaceAll(signature, '…') : text;
}
