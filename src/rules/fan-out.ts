// Turns one post into its jobs: a copy for each lane that its routes name or its key has gone to.
import type { Alert, AlertChanges, KnownAlerts } from '../model/alert.js';
import type { UploadedFile } from '../model/file.js';
import {
  asCopies,
  newJobId,
  type AlertRefreshJob,
  type Drop,
  type Job,
  type PostJob,
} from '../model/job.js';
import { keyIn, type HookKey, type KeyHistory } from '../model/lane.js';
import type { Escalation } from '../model/route.js';
import type { Timer } from '../model/timer.js';
import { merged } from '../runtime/objects.js';
import { nextAlert, referenceTo, type AlertPost } from './alerts/alert-life.js';
import { trackAlert, type PostMembers, type TrackedAlert } from './alerts/alert-members.js';
import { MAX_COPIES, type Routing } from './routing.js';

const CAME_LATE: Drop = {
  reason: 'late',
  note: 'It came late: its card already shows what happened after it.',
};
const MUTED: Drop = { reason: 'mute', note: 'The hook is muted.' };

/** A payload that has been read and matched to its hook's routes. */
export interface IncomingPost {
  /** The post as it would be queued in its hook's own lane. Its keys are hashed. */
  job: PostJob;
  routing: Routing;
  isMuted: boolean;
  files?: UploadedFile[];
  /** Orders the events about one subject, if the sender numbers them. */
  version?: number;
  /** A comment joins its subject's thread where there is one, and does not decide where that goes. */
  isComment: boolean;
  alert?: { post: Omit<AlertPost, 'messageId'>; members: PostMembers };
}

/** What is stored about the keys and alerts that posts refer to. */
export interface PostContext {
  alerts: KnownAlerts;
  historyOf: (key: HookKey) => KeyHistory;
  now: number;
}

/** Everything to store if the post is accepted. */
export interface PostPlan extends AlertChanges {
  id: string;
  jobs: Job[];
  histories: KeyHistory[];
  timers: Timer[];
  /** The post counts in its mute's summary. */
  isKeptBack: boolean;
}

type Copies = Map<string, Pick<PostJob, 'mention' | 'mode'>>;

export function planPost(post: IncomingPost, context: PostContext): PostPlan {
  const { historyOf, now } = context;
  const { routing, isMuted, version, alert } = post;
  const id = newJobId(now);
  const own = post.files ? { ...post.job, uploadId: id } : post.job;
  const matched = routing.matched.length > 0 ? routing.matched : undefined;
  // A post that a route drops would not have been shown anyway.
  const isKeptBack = isMuted && routing.copies.length > 0;
  const plan = { id, jobs: [], alerts: [], memberships: [], histories: [], timers: [], isKeptBack };
  const dropped = (job: PostJob, drop: Drop): Job[] => [{ ...job, id, matched, drop }];

  const tracked =
    alert && trackAlert({ ...alert.post, messageId: id }, alert.members, context.alerts, now);
  const latestVersion = keysOf(own, true).map(historyOf)[0]?.version ?? 0;
  if ((alert && !tracked) || (version ?? Infinity) < latestVersion)
    return { ...plan, jobs: dropped(own, CAME_LATE) };

  const job = tracked ? { ...own, key: tracked.alert.key } : own;
  const copies = copiesFor(post, job, tracked, context);
  const lanes = [...copies.keys()];
  // Before schema 8, a group's card had the key that groups share, and its alert was not tracked.
  const oldLanes = alert?.post.sharesKey ? historyOf(alert.post).lanes : [];
  for (const lane of tracked?.alert.resolved ? oldLanes : [])
    if (!copies.has(lane)) copies.set(lane, { mode: 'edit-only' });

  const jobs = [...copies].map(([lane, copy]) => {
    const sharedKey = oldLanes.includes(lane) ? own.key : undefined;
    const alertRef = tracked && { ...referenceTo(tracked.alert), sharedKey };
    return merged(inLane(job, lane), { matched, alertRef, ...copy });
  });
  const byRoute: Drop = {
    reason: 'route',
    note: `Route ${(routing.matched.at(-1) ?? 0) + 1} drops it.`,
  };
  return {
    ...plan,
    ...(tracked && alertChanges(tracked, lanes.length > 0 ? routing.escalations : [], now)),
    jobs: [
      ...(jobs.length > 0 ? asCopies(id, jobs) : dropped(job, isKeptBack ? MUTED : byRoute)),
      ...(tracked?.alert.resolved ? endsOfAbsorbed(job, tracked.alert, context) : []),
    ],
    // A muted post says nothing of where its key belongs, unless it begins a new alert.
    histories: isMuted && !tracked?.isNew ? [] : historiesAfter(post, job, lanes, context),
  };
}

/** A job's own key, and then its thread's key. */
export function keysOf({ hookId, key, threadKey }: PostJob, ownOnly = false): HookKey[] {
  return [key, !ownOnly && threadKey].flatMap((hashed) => (hashed ? { hookId, key: hashed } : []));
}

/** The lanes that the post's keys have gone to before, and those that its routes name now. */
function copiesFor(
  { routing, isMuted }: IncomingPost,
  job: PostJob,
  tracked: TrackedAlert | undefined,
  { historyOf }: PostContext,
): Copies {
  const firesAnew = tracked?.isNew && !tracked.alert.resolved;
  const followed = keysOf(job)
    .filter(({ key }) => (key === job.key ? !firesAnew : !isMuted))
    .flatMap((key) => historyOf(key).lanes);
  // An existing card stays current through a mute, or it would show an old state for good.
  if (isMuted) return new Map(followed.map((lane) => [lane, { mode: 'quiet-edit' }]));

  const copies: Copies = new Map(followed.map((lane) => [lane, {}]));
  if (followed.length > 0 && routing.matched.length === 0) return copies;
  for (const { lane, mention } of routing.copies) {
    if (copies.has(lane) || copies.size < MAX_COPIES)
      copies.set(lane, { mention: mention.length > 0 ? mention : undefined });
  }
  return copies;
}

function inLane(job: PostJob, lane: string): PostJob {
  const [key, threadKey] = [job.key, job.threadKey].map((own) => own && keyIn(lane, job.lane, own));
  return { ...job, lane, key, threadKey };
}

function alertChanges(
  { alert, superseded, memberships }: TrackedAlert,
  escalations: Escalation[],
  now: number,
): AlertChanges & Pick<PostPlan, 'timers'> {
  const routed = nextAlert(alert, { type: 'route', escalations }, now);
  return {
    alerts: [...superseded, routed.alert ?? alert],
    memberships,
    timers: routed.timers ?? [],
  };
}

/** Marks as resolved the cards of alerts that were merged into this one. Only this alert's card gets a reply. */
function endsOfAbsorbed(
  post: PostJob,
  { absorbed = [] }: Alert,
  { historyOf, now }: PostContext,
): AlertRefreshJob[] {
  const { hookId, kind, payload, summary, notes } = post;
  return absorbed.flatMap((part) => {
    const jobs = historyOf(part).lanes.map((lane): AlertRefreshJob => ({
      type: 'refresh-alert',
      hookId,
      lane,
      kind,
      payload,
      summary,
      notes,
      uploadId: post.uploadId,
      key: keyIn(lane, post.lane, part.key),
      alertRef: { id: part.id, serial: 0 },
      mode: 'quiet-edit',
    }));
    return asCopies(newJobId(now), jobs);
  });
}

function historiesAfter(
  { version, isComment }: IncomingPost,
  job: PostJob,
  lanes: string[],
  { historyOf }: PostContext,
): KeyHistory[] {
  return keysOf(job, isComment).map((key) => {
    const latest = (key.key === job.key ? version : undefined) ?? historyOf(key).version;
    // With no card that a late event could turn back, such an event is still worth posting.
    return { ...key, lanes, version: lanes.length > 0 ? latest : null };
  });
}
