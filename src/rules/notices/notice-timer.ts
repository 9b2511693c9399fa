// When a hook's channel is told of its troubles. Each trouble is added to the hook's `notice` timer
// as it happens. After a notice the timer stays for an hour, to collect what goes into the next one.

import { isDeepStrictEqual } from 'node:util';
import { awaitsInstall, isRemovedForGood, laneOf, type Hook } from '../../model/hook.js';
import type { MessageJob } from '../../model/job.js';
import type { Rules } from '../../model/rules.js';
import { hookTimer, type Timer } from '../../model/timer.js';
import type { Troubles } from '../../model/troubles.js';
import { DAY, HOUR, isRecent, MINUTE, SECOND } from '../../runtime/clock.js';
import { noticeJob } from '../messages.js';
import { troubleMessage, type Findings } from './notice-cards.js';

const BETWEEN_NOTICES = HOUR;
/** Troubles that come in a burst share the first notice. */
const GATHER_FOR = SECOND;
const EXPIRY_WARNING = 3 * DAY;
const WHILE_TEAMS_IS_DOWN = MINUTE;

/** The hook's timer with one more trouble. Undefined if the timer needs no change. */
export function withTrouble(
  hookId: string,
  pending: Timer<'notice'> | undefined,
  added: Troubles,
  now: number,
): Timer<'notice'> | undefined {
  const before = pending?.data ?? {};
  const data = { ...before, ...added };
  if (added.failedSince)
    data.failedSince = Math.min(added.failedSince, before.failedSince ?? Infinity);
  // The lines stay in the order of their arrival, and the first one for each status is kept.
  if (added.refusals) data.refusals = { ...before.refusals, ...added.refusals, ...before.refusals };
  const dueAt = quietUntil(before, now) ?? Math.min(pending?.dueAt ?? Infinity, now + GATHER_FOR);
  const timer = hookTimer('notice', hookId, dueAt, data);
  return isDeepStrictEqual(timer, pending) ? undefined : timer;
}

export interface NoticeStep {
  job?: MessageJob;
  timer?: Timer<'notice'>;
}

/** What to do when the timer is due. */
export function nextNotice(
  hook: Hook,
  troubles: Troubles,
  stored: Pick<Findings, 'failures' | 'waitingSince'> & { hasQueuedNotice: boolean },
  now: number,
): NoticeStep {
  const wait = (dueAt: number): NoticeStep => ({
    timer: hookTimer('notice', hook.id, dueAt, troubles),
  });
  if (isRemovedForGood(hook)) return {};
  const quietEnd = quietUntil(troubles, now);
  if (quietEnd) return wait(quietEnd);

  const isSameExpiry = troubles.expiresAt === Date.parse(hook.rules.expiresAt ?? '');
  const refusals = Object.values(troubles.refusals ?? {});
  const message = troubleMessage(
    hook,
    { ...stored, refusals, expiresAt: isSameExpiry ? troubles.expiresAt : undefined },
    now,
  );
  if (!message) return {};
  // The timer is brought forward when the bot can post in the channel again.
  if (hook.removed || hook.goneReason || awaitsInstall(hook)) return wait(now + DAY);
  // During a Teams outage, at most one notice is queued for each hook.
  if (stored.hasQueuedNotice) return wait(now + WHILE_TEAMS_IS_DOWN);
  const timer = hookTimer('notice', hook.id, now + BETWEEN_NOTICES, { toldAt: now });
  return { job: noticeJob(hook, laneOf(hook), message), timer };
}

/** The timer that warns of a hook's expiry. There is none if the hook has expired already. */
export function expiryTimers(hookId: string, { expiresAt }: Rules, now: number): Timer[] {
  const at = Date.parse(expiresAt ?? '');
  return at > now ? [hookTimer('expiry', hookId, at - EXPIRY_WARNING, at)] : [];
}

function quietUntil({ toldAt }: Troubles, now: number): number | undefined {
  return toldAt && isRecent(toldAt, BETWEEN_NOTICES, now) ? toldAt + BETWEEN_NOTICES : undefined;
}
