import type { Tone } from '../../cards/tone.js';

/** The same words for every service, so that one route serves them all. */
export type Status =
  | 'open'
  | 'draft'
  | 'merged'
  | 'closed'
  | 'queued'
  | 'running'
  | 'success'
  | 'failure'
  | 'cancelled'
  | 'skipped'
  | 'approved'
  | 'changes requested';

export const STATUS_TONES: Record<Status, Tone> = {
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
};

/** Who did what to which thing. All of it is plain text, and may be of any length: the card cuts it. */
export interface ServiceEvent {
  /** The service's own names for it, as labels. */
  event: string;
  action?: string;
  actor?: string;
  /** Follows the actor: "opened pull request #12". Without one it is the whole line. */
  did: string;
  /** `did` is the whole line even so, as in "Pipeline #7 failed". */
  isImpersonal?: boolean;
  /** The thing's own title. */
  title?: string;
  url?: string;
  status?: Status;
  /** The service's own word for the status, where that says more: "In Review". */
  statusText?: string;
  /** Where it happened. A service gives one of the two. */
  repo?: string;
  project?: string;
  branch?: string;
  defaultBranch?: string;
  /** The few that matter. Those without a value are left out. */
  facts?: Record<string, string | undefined>;
  /** Markdown, such as a description or a comment. */
  excerpt?: string;
  /** One line each, such as commits. */
  items?: { text: string; url?: string }[];
  /** How many there are, where `items` has only some. */
  itemCount?: number;
  /** Further labels for routes. */
  labels?: Record<string, string | undefined>;

  /** The thing that has one card, unique within the service: "octo/shop pull 12". */
  subject?: string;
  /** The subject in whose thread this one's card belongs, as a job's does in its pipeline's. */
  parent?: string;
  /** It goes into that card's thread, as a comment or a review does, and leaves the card as it is. */
  isComment?: boolean;
  /** People should hear of it, so an edit of the card is also said in its thread. */
  isOutcome?: boolean;
  /** Higher is later, among the events of one subject. Usually a time. */
  version?: number;
  /** The same when the service delivers it again. */
  id?: string;
}
