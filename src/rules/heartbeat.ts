import { showInstant } from '../formats/alerts/time.js';
import type { Hook } from '../model/hook.js';
import { hasExpired, type Rules } from '../model/rules.js';
import { DAY, SECOND, showSpan } from '../runtime/clock.js';
import type { IncomingPost } from './fan-out.js';

/** For this long after its start, a replica may not have learnt that another one was up all along. */
const UPTIME_UNCERTAIN = 15 * SECOND;

export interface HeartbeatState {
  /** When the hook got its current period. */
  watchedSince: number;
  heardAt: number | null;
  /** Set while the heartbeat's alert fires. */
  silentSince: number | null;
  /** Since when Hookline has been able to take posts. A silence before that proves nothing. */
  upSince: number;
}

export interface HeartbeatStep {
  /** When to check again. Without it, the hook is no longer watched. */
  checkAt?: number;
  /** Set if the heartbeat's alert fires, or with `endedAt` if the alert resolves. */
  outage?: Outage;
}

export interface Outage {
  since: number;
  description: string;
  endedAt?: number;
}

export function checkHeartbeat(hook: Hook, state: HeartbeatState, now: number): HeartbeatStep {
  const { heardAt, silentSince, upSince } = state;
  const ending = whyUnwatched(hook);
  // A post, a change of rules, an unmute and a removal each bring the check forward.
  const idleUntil = Math.min(now + DAY, Date.parse(hook.rules.expiresAt ?? '') || Infinity);
  if (silentSince !== null) {
    const isHeard = heardAt !== null && heardAt > silentSince;
    const description = isHeard ? `A post came after ${showSpan(heardAt - silentSince)}.` : ending;
    if (!description) return { checkAt: idleUntil };
    return { checkAt: now, outage: { since: silentSince, description, endedAt: now } };
  }
  if (ending) return {};

  const period = (hook.rules.expectEverySeconds ?? 0) * SECOND;
  const since = Math.max(state.watchedSince, heardAt ?? 0);
  if (now < since + period) return { checkAt: since + period };
  // A muted alert would get no card, so nobody would be told when the mute is over.
  if (hook.mutedUntil) return { checkAt: Math.min(hook.mutedUntil, idleUntil) };
  if (now < upSince + period)
    return { checkAt: now < upSince + UPTIME_UNCERTAIN ? now + SECOND : upSince + period };
  const description = `It expects a post every ${showSpan(period)}. The next one resolves this.`;
  return { checkAt: idleUntil, outage: { since, description } };
}

function whyUnwatched({ removed, expired, rules }: Hook): string | undefined {
  if (removed) return 'The hook has been removed.';
  if (expired) return 'The hook has expired.';
  return rules.expectEverySeconds === null ? 'Its heartbeat has been turned off.' : undefined;
}

/** The alert is written in Alertmanager's format, so it gets the buttons, labels and escalation of any other. */
export function outagePayload({ name }: Hook, { since, description, endedAt }: Outage): object {
  const status = endedAt === undefined ? 'firing' : 'resolved';
  const labels = { alertname: 'HeartbeatMissed', severity: 'critical', hook: name };
  const times = { startsAt: new Date(since), endsAt: endedAt && new Date(endedAt) };
  return {
    status,
    groupKey: 'hookline heartbeat',
    title: `“${name}” ${endedAt === undefined ? 'has been' : 'was'} silent since ${showInstant(since) ?? ''}`,
    alerts: [{ status, fingerprint: 'heartbeat', labels, annotations: { description }, ...times }],
  };
}

/**
 * Routes may send the alert elsewhere but cannot drop it, since a Watchdog's hook drops everything.
 * During a mute the alert only updates its cards, and does not count as a post that was kept back.
 */
export function routeOutage(post: IncomingPost): IncomingPost {
  const { job, routing, isMuted } = post;
  const routed = routing.copies.length > 0 ? routing.copies : [{ lane: job.lane, mention: [] }];
  return { ...post, routing: { ...routing, copies: isMuted ? [] : routed } };
}

/** The period that is watched, in seconds. Whenever it changes, the watch starts again. */
export function periodOf(rules: Rules, now: number): number | null {
  return hasExpired(rules, now) ? null : rules.expectEverySeconds;
}
