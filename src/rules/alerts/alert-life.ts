// An alert's whole life, as one pure function from its state and an event to its next state.
//
//   Event        Comes from              Effect
//   report       a sender's post         The alert fires, gains or loses members, reminds or resolves.
//   route        that post's routes      Timers are set to escalate the alert.
//   supersede    a post about another    The alert resolves silently, and the other takes its place.
//   acknowledge  a button                Reminders and escalations stop.
//   silence      a button                The same, until something outside the silence fires.
//   escalate     a timer                 More people are mentioned, unless someone has taken the alert.
//
// A mute belongs to the hook, so the events carry it: a muted report is recorded but reminds nobody,
// and a muted escalation waits. Discarding a hook's backlog removes messages and leaves its alerts
// as they are, so the next report or escalation shows the alert again.

import { randomUUID } from 'node:crypto';
import { showInstant } from '../../formats/alerts/time.js';
import {
  REPEAT_WINDOW,
  type Alert,
  type AlertReport,
  type AlertState,
  type Member,
  type Membership,
  type News,
} from '../../model/alert.js';
import type { AlertReference } from '../../model/job.js';
import type { HookKey } from '../../model/lane.js';
import type { Escalation } from '../../model/route.js';
import { covers, withScope, type Silence } from '../../model/silence.js';
import type { Timer } from '../../model/timer.js';
import { isRecent, MINUTE, SECOND, showSpan } from '../../runtime/clock.js';
import { HooklineError } from '../../runtime/errors.js';
import { sha256 } from '../../runtime/secrets.js';
import { newsOf, type ComparedMember } from './alert-news.js';

/** Allows for a sender whose clock runs ahead of ours. */
const SENDER_CLOCK_SKEW = MINUTE;
const NEWS_KEPT = 20;
const MAX_ABSORBED = 5;
/** A label can name whom to escalate to, so a sender could otherwise ask for ever more timers. */
const MAX_ESCALATIONS = 20;

/** A sender's post about an alert. */
export interface AlertPost extends HookKey {
  messageId: string;
  summary: string;
  report: AlertReport;
  /** Other groups may have the same key, so only the members tell which alert is meant. */
  sharesKey: boolean;
  /** The hook wants reminders, and is not muted. */
  mayRemind: boolean;
}

interface ReportEvent {
  type: 'report';
  post: AlertPost;
  /** The members that the post names, each with the alert that it was last reported in. */
  members: (Member & { membership: Membership | undefined })[];
  /** Other firing alerts that had some of those members. They are merged into this one. */
  parts: Alert[];
}

export type AlertEvent =
  | ReportEvent
  | { type: 'route'; escalations: Escalation[] }
  | { type: 'supersede' }
  | { type: 'acknowledge'; by: string }
  | { type: 'silence'; silence: Silence }
  | { type: 'escalate'; escalation: Escalation; mutedUntil: number | null };

/** What to do after an event. It is empty if the event changes nothing. */
export interface AlertStep {
  /** The next state. It has a new id if a report has begun a new alert. */
  alert?: Alert;
  timers?: Timer<'escalation'>[];
  /** Set if no post follows to show the change: a note for the log, and whether people are told. */
  refresh?: { note: string; hasNews: boolean };
  /** The event must be applied again at this time. */
  postponedUntil?: number;
}

/** Throws a `HooklineError` if the person behind the event must be told that it had no effect. */
export function nextAlert(alert: Alert | undefined, event: AlertEvent, now: number): AlertStep {
  if (event.type === 'report') return report(alert, event, now);
  if (event.type === 'acknowledge') return acknowledge(requireFiring(alert), event.by, now);
  if (!alert || alert.resolved) return {};
  switch (event.type) {
    case 'route':
      return startEscalations(alert, event.escalations, now);
    case 'supersede':
      return { alert: { ...alert, resolved: true } };
    case 'silence':
      return silence(alert, event.silence);
    case 'escalate':
      return escalate(alert, event.escalation, event.mutedUntil ?? 0, now);
  }
}

function report(known: Alert | undefined, event: ReportEvent, now: number): AlertStep {
  const { post, parts } = event;
  const { resolved, startedAt, group } = post.report;
  if (known && isOvertaken(known, event, now)) return {};

  const before = known && continues(known, post.report) ? known : newAlert(post, now);
  const members = event.members.map((member) => compare(member, before));
  const mayRemind = post.mayRemind && !isAttended(before, now);
  const news = resolved ? undefined : newsOf(before, members, { ...post, mayRemind }, now);
  const isChange = news !== undefined || members.some(({ hasChanged }) => hasChanged);
  const absorbed = [
    ...(before.absorbed ?? []),
    ...parts.flatMap((part) => [...(part.absorbed ?? []), part]),
  ];
  return {
    alert: {
      ...(news === undefined ? before : withNews(before, { text: news })),
      ...(isChange && { toldAt: now, source: group?.source }),
      ...silencingAfter(before, post.report),
      resolved,
      summary: post.summary,
      messageId: post.messageId,
      updatedAt: now,
      startedAt,
      lastStartedAt: Math.max(0, startedAt ?? 0, ...members.map((one) => one.startedAt ?? 0)),
      unfollowed: group?.unfollowed,
      absorbed: absorbed.map(({ id, hookId, key }) => ({ id, hookId, key })).slice(-MAX_ABSORBED),
    },
  };
}

function newAlert({ hookId, messageId, key, sharesKey, summary }: AlertPost, now: number): Alert {
  const id = randomUUID().replaceAll('-', '');
  const times = { createdAt: now, updatedAt: now, toldAt: now };
  const empty = { matchers: [], news: [], escalations: [] };
  return {
    id,
    hookId,
    key: sharesKey ? id : key,
    resolved: false,
    summary,
    messageId,
    ...times,
    ...empty,
  };
}

type LastHeard = Pick<Alert, 'updatedAt' | 'lastStartedAt'>;

/**
 * Whether a report is about the same firing as the alert. An alert that fires after it has resolved
 * is a new one. So is one that began after its last report, since some senders never resolve any.
 */
export function continues(alert: LastHeard & Pick<Alert, 'resolved'>, state: AlertState): boolean {
  return state.resolved || (!alert.resolved && !beganSince(alert, state));
}

/** A start that the sender has reported before is not new, however far ahead its clock is. */
function beganSince(
  { updatedAt, lastStartedAt = 0 }: LastHeard,
  { startedAt = 0 }: { startedAt?: number },
): boolean {
  return startedAt > Math.max(updatedAt + SENDER_CLOCK_SKEW, lastStartedAt);
}

/**
 * Both Alertmanagers of a high-availability pair report, and one may lag. It may then resolve an
 * earlier firing after the next has begun, or say "firing" after the other has said "resolved".
 */
function isOvertaken(
  alert: Alert,
  { post: { report }, members }: ReportEvent,
  now: number,
): boolean {
  if (!alert.resolved)
    return Math.max(report.startedAt ?? 0, report.endedAt ?? Infinity) < (alert.startedAt ?? 0);
  const wasReported = ({ membership, startedAt = 0 }: ReportEvent['members'][number]): boolean =>
    membership?.alertId === alert.id && startedAt <= (alert.lastStartedAt ?? 0);
  return (
    !report.resolved &&
    report.group?.source !== alert.source &&
    report.startedAt === alert.startedAt &&
    isRecent(alert.toldAt, REPEAT_WINDOW.otherSource, now) &&
    members.every((member) => member.resolved || wasReported(member))
  );
}

/** Says how a reported member differs from what the alert knew of it. */
function compare(
  { membership, ...member }: ReportEvent['members'][number],
  alert: Alert,
): ComparedMember {
  const rankBefore = membership?.alertId === alert.id ? membership.rank : undefined;
  const hasChanged = rankBefore !== (member.resolved ? null : member.rank);
  // As a very large group recovers, members that have fired all along move up into the followed ones.
  const { rank = -Infinity, startedAt = -Infinity } = alert.unfollowed ?? {};
  const wasUnfollowed =
    rankBefore === undefined && member.rank <= rank && (member.startedAt ?? Infinity) <= startedAt;
  if (member.resolved || wasUnfollowed) return { ...member, hasChanged };
  if (typeof rankBefore !== 'number' || beganSince(alert, member))
    return { ...member, hasChanged, news: 'joined' };
  return { ...member, hasChanged, news: member.rank > rankBefore ? 'worsened' : undefined };
}

/**
 * An alert stops counting as silenced when a post shows that something outside the silence fires.
 * Its escalations then start again, because those that came due during the silence were skipped.
 */
function silencingAfter(
  { scopes = [], silenced }: Alert,
  { group, resolved }: AlertReport,
): Partial<Alert> {
  if (!group || resolved) return { matchers: [] };
  const { matchers, silenceForm } = group;
  const isOutsideSilence = !covers(silenced?.matchers ?? [], matchers);
  return {
    matchers,
    scopes: withScope(scopes, matchers, silenceForm),
    ...(isOutsideSilence && { silenced: undefined, escalations: [] }),
  };
}

/** Each escalation is started once, however many posts ask for it. */
function startEscalations(alert: Alert, escalations: Escalation[], now: number): AlertStep {
  const ids = [...alert.escalations];
  const timers: Timer<'escalation'>[] = [];
  for (const escalation of escalations) {
    const id = sha256(JSON.stringify([alert.id, escalation]));
    if (ids.includes(id) || ids.length === MAX_ESCALATIONS) continue;
    ids.push(id);
    const dueAt = now + escalation.afterSeconds * SECOND;
    timers.push({
      id,
      kind: 'escalation',
      hookId: alert.hookId,
      dueAt,
      data: { ...escalation, alertId: alert.id },
    });
  }
  return { alert: { ...alert, escalations: ids }, timers };
}

function acknowledge(alert: Alert, by: string, now: number): AlertStep {
  if (alert.acknowledged) {
    const since = showInstant(alert.acknowledged.at) ?? '';
    throw new HooklineError(
      'conflict',
      `${alert.acknowledged.by} already has this alert, since ${since}.`,
    );
  }
  const refresh = { note: `Acknowledged by ${by}.`, hasNews: false };
  return { alert: { ...alert, acknowledged: { by, at: now } }, refresh };
}

/**
 * A shorter silence does not end a longer one. And if a member outside the silence has joined in the
 * meantime, the alert still needs its reminders and its escalation.
 */
function silence(alert: Alert, { by, until, matchers }: Silence): AlertStep {
  const firingNow = alert.scopes?.at(-1)?.matchers ?? matchers;
  if (until <= (alert.silenced?.until ?? 0) || !covers(matchers, firingNow)) return {};
  const refresh = { note: `Silenced by ${by}.`, hasNews: false };
  return { alert: { ...alert, silenced: { by, until, matchers } }, refresh };
}

function escalate(
  alert: Alert,
  { afterSeconds, mention }: Escalation,
  mutedUntil: number,
  now: number,
): AlertStep {
  // Alertmanager does not report the end of a silenced alert, so even an expired silence counts.
  if (alert.acknowledged || alert.silenced) return {};
  if (mutedUntil > now) return { postponedUntil: mutedUntil };
  const note = `Not acknowledged in ${showSpan(afterSeconds * SECOND)}.`;
  const text = `🚨 ${note} ${alert.summary}`;
  return { alert: withNews(alert, { text, mention }), refresh: { note, hasNews: true } };
}

export const UNKNOWN_ALERT =
  'This alert is no longer known: it ended, or was last heard of long ago.';

export function requireFiring(alert: Alert | undefined): Alert {
  if (!alert) throw new HooklineError('not-found', UNKNOWN_ALERT);
  if (alert.resolved) throw new HooklineError('conflict', 'This alert has already resolved.');
  return alert;
}

function isAttended({ acknowledged, silenced }: Alert, now: number): boolean {
  return acknowledged !== undefined || (silenced?.until ?? 0) > now;
}

function withNews(alert: Alert, news: Omit<News, 'serial'>): Alert {
  const serial = referenceTo(alert).serial + 1;
  return { ...alert, news: [...alert.news, { ...news, serial }].slice(-NEWS_KEPT) };
}

/** What a job that shows the alert remembers of its current state. */
export function referenceTo({ id, news, scopes }: Alert): AlertReference {
  return { id, serial: news.at(-1)?.serial ?? 0, scopeId: scopes?.at(-1)?.id };
}
