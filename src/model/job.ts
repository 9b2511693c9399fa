// Everything that goes to Teams through the outbox is one of these jobs. A job is stored as one row
// of the `messages` table, and delivery/handlers has one handler for each `type`.

import { randomUUID } from 'node:crypto';
import { merged } from '../runtime/objects.js';
import type { EventHint } from './event-hint.js';
import type { PayloadKind } from './message.js';

interface JobBase {
  /** The id that the log shows. The store makes one if it is left out. */
  id?: string;
  /** Set on each copy of a post that goes to several lanes: the id of the first copy. */
  postId?: string;
  /** The hook whose log, backlog and quota the job counts in. */
  hookId: string | null;
  lane: string;
  summary: string;
  /** JSON, in the form that `kind` names. */
  payload: string;
  notes?: string[];
  /** A person is waiting for the job, so it goes ahead of the lane's posts. */
  urgent?: boolean;
  /** A hash. The caller looks it up before it queues a job, to avoid queueing the job twice. */
  idempotencyKey?: string;
}

/** A job whose payload is rendered as a card, which is then posted or replaces an earlier card. */
interface CardJobBase extends JobBase {
  hookId: string;
  kind: PayloadKind;
  hint?: EventHint;
  /** The job edits the card that has this key, if there is one. See `keyIn` for its form. */
  key?: string;
  /** The job replies under the card that has this key. */
  threadKey?: string;
  /** The id of the post that uploaded the files which the payload lists. */
  uploadId?: string;
  mention?: string[];
  alertRef?: AlertReference;
  /**
   * Without a mode, a card is posted if there is none to edit. With either mode the job is dropped
   * in that case. `quiet-edit` also leaves out the reply that announces a change in the thread.
   */
  mode?: 'edit-only' | 'quiet-edit';
  /** For the log: the labels in the URL's `?label.` parameters, and the routes that matched. */
  urlLabels?: [name: string, value: string][];
  matched?: number[];
}

/** Ties a job to its alert, and to the state that the alert had when the job was queued. */
export interface AlertReference {
  id: string;
  /** The number of the alert's latest news. */
  serial: number;
  /** The id of the `SilenceScope` that the card's Silence buttons use. */
  scopeId?: string;
  /** Before schema 8, an alert's card had this key, which groups from other clusters share. */
  sharedKey?: string;
}

/** One copy of a payload that was posted to a hook. */
export interface PostJob extends CardJobBase {
  type: 'post';
  /** Set if the post is only logged, and never sent. */
  drop?: Drop;
}

/** Renders an alert's card again, because the alert has changed between its sender's posts. */
export interface AlertRefreshJob extends CardJobBase {
  type: 'refresh-alert';
}

/** Shows the card that a button's target has returned, in place of the button's own card. */
export interface ReplaceJob extends CardJobBase {
  type: 'replace';
  cardId: string;
  /** Where the new card is posted if the old one has been deleted. */
  threadId?: string;
}

/** Mentions a person in the hook's channel, because Teams has refused their personal chat. */
export interface FallbackJob extends CardJobBase {
  type: 'fallback';
  /** The id of the original post. The sender fetches answers to this card by that id. */
  standsFor: string;
  /** When the original post was accepted. A card that shows a later post is not edited. */
  createdAt: number;
}

/**
 * Renders a question's card again with its answers. The payload is a short card with the same news,
 * which is posted in the thread if the question's own payload is no longer stored.
 */
export interface AnswersRefreshJob extends JobBase {
  type: 'refresh-answers';
  hookId: string;
  kind: 'card';
  /** The message that the card shows. */
  messageId: string;
  /** The card loses its buttons, even if the clock is set back before this job is delivered. */
  timedOut?: boolean;
}

/** Something that Hookline itself says. Routes and mutes do not apply, and it is never edited. */
export type MessageJob = JobBase & { type: 'message' } & (
    | { kind: 'reply'; threadId?: string }
    | { kind: 'notice'; aboutHookId: string }
    | { kind: 'card'; hookId: string }
  );

export type CardJob = PostJob | AlertRefreshJob | ReplaceJob | FallbackJob;
export type Job = CardJob | AnswersRefreshJob | MessageJob;
export type JobType = Job['type'];

/** Why a job is logged as dropped, and not sent. */
export interface Drop {
  reason: 'route' | 'mute' | 'late' | 'no-card';
  note: string;
}

export function isCardJob<Any extends { type: JobType }>(
  job: Any,
): job is Extract<Any, { type: CardJob['type'] }> {
  return job.type !== 'message' && job.type !== 'refresh-answers';
}

/** Links jobs as the copies of one post. The first copy gets `id` and keeps the idempotency key. */
export function asCopies<Copy extends Job>(id: string, jobs: Copy[]): Copy[] {
  const postId = jobs.length > 1 ? id : undefined;
  return jobs.map((job, index) =>
    merged(job, index === 0 ? { id, postId } : { postId, idempotencyKey: undefined }),
  );
}

/** A version 7 UUID. Ids that are close in time are close in the index, which keeps inserts fast. */
export function newJobId(now: number): string {
  const hex = (value: number, digits: number): string =>
    Math.floor(value).toString(16).padStart(digits, '0');
  return `${hex(now / 0x10000, 8)}-${hex(now % 0x10000, 4)}-7${randomUUID().slice(15)}`;
}
