import { isCutShort, withBudget } from '../cards/budget.js';
import { withPeople } from '../cards/mentions.js';
import type { EventHint } from '../model/event-hint.js';
import { HooklineError } from '../runtime/errors.js';
import { merged } from '../runtime/objects.js';
import { isObject } from '../text/json.js';
import { adaptiveCard } from './adaptive/index.js';
import { alertmanager } from './alerts/alertmanager.js';
import { azureMonitor } from './alerts/azure-monitor.js';
import { cloudWatch } from './alerts/cloudwatch.js';
import { grafanaLegacy } from './alerts/grafana-legacy.js';
import { discord } from './discord/index.js';
import { envelope } from './envelope.js';
import { factCard } from './fact-card.js';
import { feedEntry } from './feed/entry.js';
import { Fields } from './fields.js';
import { messageCard } from './message-card/index.js';
import { peopleOf, withNamesIn } from './people.js';
import {
  drawWithin,
  joinPosts,
  NOTHING_TO_SHOW,
  type Canvas,
  type Format,
  type Post,
} from './post.js';
import { azureDevOps } from './services/azure-devops/index.js';
import { cloudEvent, readEventBatch } from './services/cloud-events.js';
import { github } from './services/github.js';
import { gitlab } from './services/gitlab.js';
import { jira } from './services/jira/index.js';
import { condensedEventFormat, serviceFormat } from './services/service.js';
import { snsFormat } from './services/sns.js';
import { question } from './question.js';
import { slack } from './slack/index.js';
import { labelsFrom } from './traits.js';
import { TRUNCATED, withoutTruncation, withTruncationNote } from './truncation.js';

/** In the order in which they are tried. The fact card takes whatever is left. */
const FORMATS = {
  condensedEvent: condensedEventFormat,
  feedEntry,
  question,
  adaptiveCard,
  envelope,
  cloudEvent,
  azureMonitor,
  alertmanager,
  grafanaLegacy,
  cloudWatch,
  sns: snsFormat(readObject),
  azureDevOps,
  jira,
  discord,
  slack,
  messageCard,
  github: serviceFormat(github),
  gitlab: serviceFormat(gitlab),
};
const CANDIDATES = Object.entries(FORMATS);

/** Reading parses markup too, in search of a summary. */
const READING_BYTES = 400_000;

export function readPost(given: unknown, hint?: EventHint): Post {
  const payload = withoutTruncation(given);
  const isTruncated = payload !== given;
  const post = withBudget(READING_BYTES, () =>
    Array.isArray(payload) ? readList(payload) : readObject(new Fields(payload), hint),
  );
  if (!post) throw new HooklineError('bad-request', isTruncated ? TRUNCATED : NOTHING_TO_SHOW);
  return merged(post, {
    labels: () => labelsFrom(post.traits, post.summary),
    draw: (canvas: Canvas) =>
      drawWithin(canvas, () => {
        if (!isTruncated) return post.draw(canvas);
        canvas.warn(TRUNCATED);
        return withTruncationNote(post.draw(canvas));
      }),
  });
}

function formatOf(fields: Fields, hint?: EventHint): [key: string, format: Format] | undefined {
  const format = CANDIDATES.find(([, candidate]) => candidate.matches(fields, hint));
  // What the other formats looked at while matching has not been shown.
  fields.forgetReads();
  return format;
}

function readList(items: unknown[]): Post | undefined {
  const batch = readEventBatch(items);
  if (batch) return batch;
  const isCards = items.every((item) => isObject(item) && formatOf(new Fields(item)));
  return isCards
    ? joinPosts(items.flatMap((item, index) => readObject(new Fields(item, '', index)) ?? []))
    : factCard.read(new Fields({ items }));
}

function readObject(fields: Fields, hint?: EventHint): Post | undefined {
  const [key, format] = formatOf(fields, hint) ?? ['factCard', factCard];
  const people = peopleOf(fields);
  if (people.size > 0) fields.ignore('entities');
  const post = withPeople(people, () => format.read(fields, hint));
  return (
    post &&
    merged(post, {
      format: key,
      summary: withNamesIn(post.summary, people),
      draw(canvas: Canvas) {
        const cards = withPeople(people, () => post.draw(canvas));
        // What was never reached is unread too, and yet no unknown field.
        if (isCutShort()) return cards;
        for (const path of fields.unread())
          canvas.warn(`${path} is not shown: it is no known field of ${format.name}.`);
        return cards;
      },
    })
  );
}
