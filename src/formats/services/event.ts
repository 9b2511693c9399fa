import { z } from 'zod';
import type { Tone } from '../../cards/tone.js';

/** The same words for every service, so that one route serves them all. */
export const STATUS_TONES = {
  open: 'accent',
  draft: 'emphasis',
  merged: 'good',
  closed: 'emphasis',
  queued: 'emphasis',
  running: 'accent',
  success: 'good',
  failure: 'attention',
  cancelled: 'warning',
  skipped: 'emphasis',
  approved: 'good',
  'changes requested': 'warning',
} satisfies Record<string, Tone>;

export type Status = keyof typeof STATUS_TONES;

const text = z.string().optional();
const flag = z.boolean().optional();
const texts = z.record(z.string(), text).optional();

/** Who did what to which thing. All of it is plain text, and may be of any length: the card cuts it. */
export const serviceEvent = z.object({
  /** The service's own names for it, as labels. */
  event: z.string(),
  action: text,
  actor: text,
  /** Follows the actor: "opened pull request #12". Without one it is the whole line. */
  did: z.string(),
  /** `did` is the whole line even so, as in "Pipeline #7 failed". */
  isImpersonal: flag,
  /** The thing's own title. */
  title: text,
  url: text,
  status: z.enum(Object.keys(STATUS_TONES) as Status[]).optional(),
  /** The service's own word for the status, where that says more: "In Review". */
  statusText: text,
  /** Where it happened. A service gives one of the two. */
  repo: text,
  project: text,
  branch: text,
  defaultBranch: text,
  /** The few that matter. Those without a value are left out. */
  facts: texts,
  /** Markdown, such as a description or a comment. */
  excerpt: text,
  /** One line each, such as commits. */
  items: z.array(z.object({ text: z.string(), url: text })).optional(),
  /** How many there are, where `items` has only some. */
  itemCount: z.number().optional(),
  /** Further labels for routes. */
  labels: texts,

  /** The thing that has one card, unique within the service: "octo/shop pull 12". */
  subject: text,
  /** The subject in whose thread this one's card belongs, as a job's does in its pipeline's. */
  parent: text,
  /** It goes into that card's thread, as a comment or a review does, and leaves the card as it is. */
  isComment: flag,
  /** People should hear of it, so an edit of the card is also said in its thread. */
  isOutcome: flag,
  /** Higher is later, among the events of one subject. Usually a time. */
  version: z.int().optional(),
  /** The same when the service delivers it again. */
  id: text,
});

export type ServiceEvent = z.infer<typeof serviceEvent>;
