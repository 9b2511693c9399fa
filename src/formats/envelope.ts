import { summaryOfMarkup } from '../cards/summary.js';
import { adaptiveCard } from './adaptive-card.js';
import type { Format } from './post.js';

/** `{"type":"message","attachments":[…]}`, as Workflows and bots take it. */
export const envelope: Format = {
  name: 'message with attachments',

  matches: (payload) => payload.list('attachments').some((attachment) => attachment.has('content')),

  read(payload) {
    const posts = payload
      .list('attachments')
      .flatMap((attachment) => adaptiveCard.read(attachment.object('content')) ?? []);
    const [first] = posts;
    return (
      first && {
        summary: summaryOfMarkup([payload.text('summary')]) ?? first.summary,
        draw: (canvas) => posts.flatMap((post) => post.draw(canvas)),
      }
    );
  },
};
