import { latestPlausibleTime, SECOND } from '../runtime/clock.js';
import type { Head } from '../store/queue/heads.js';
import { timeToSend, type Budget } from './pacing/rates.js';

/** When a lane's delay exceeds this, its messages are packed into digests and its hooks take turns. */
export const MAX_LANE_DELAY = 30 * SECOND;
/** One more message than any destination accepts within `MAX_LANE_DELAY`. */
const MAX_SENDS_TO_PLAN = 61;
/** A message that has failed more often than this may itself be the cause. */
const MAX_CHANCE_FAILURES = 3;
/** While only failing messages wait, the lane checks this often for other hooks' posts. */
const RECHECK_INTERVAL = 2 * SECOND;

/** Returns the heads (each hook's next message) that may be sent now, or when to check again. */
export function dueHeads(
  heads: Head[],
  now: number,
  strictOrder: boolean,
): [Head, ...Head[]] | { resumeAt: number } {
  const overtakable = heads.filter(
    (head) => !strictOrder && mayBeOvertaken(head, now) && dueAt(head, now) > now,
  );
  const [first, ...others] = heads.filter((head) => !overtakable.includes(head));
  if (!first) {
    const times = overtakable.map((head) => dueAt(head, now));
    return { resumeAt: times.length > 0 ? Math.min(now + RECHECK_INTERVAL, ...times) : now };
  }
  // One post's retry delay holds up the whole channel, except for an urgent reply to a person.
  const due: [Head, ...Head[]] = first.urgent ? [first] : [first, ...others];
  const resumeAt = Math.max(...due.map((head) => dueAt(head, now)));
  return resumeAt > now ? { resumeAt } : due;
}

/** Whether the waiting messages would take too long to send one by one. */
export function isStorm(depth: number, budget: Budget, sends: number[], now: number): boolean {
  return (
    depth > 1 &&
    timeToSend(budget, sends, Math.min(depth, MAX_SENDS_TO_PLAN), now) >= MAX_LANE_DELAY
  );
}

export function hasWaitedLong(heads: Head[], now: number): boolean {
  return heads.some(({ createdAt }) => now - createdAt > MAX_LANE_DELAY);
}

/** Sorts heads so that the hook that was served longest ago goes first. */
export function inTurns(heads: Head[], now: number): Head[] {
  const servedAt = (head: Head): number => (isInFuture(head.servedAt, now) ? 0 : head.servedAt);
  return heads.toSorted((a, b) => servedAt(a) - servedAt(b));
}

/**
 * Other hooks' messages may overtake a message that keeps failing: after about 7 s if Teams answers
 * it with 500, and otherwise once it has waited for `MAX_LANE_DELAY`.
 */
function mayBeOvertaken(head: Head, now: number): boolean {
  const isStuck =
    head.attempts > MAX_CHANCE_FAILURES && !head.holdsLane && hasWaitedLong([head], now);
  return isStuck || head.serverErrors > MAX_CHANCE_FAILURES;
}

/** Whether a message may be causing its own errors. Such a message is kept out of digests. */
export function isSuspect({
  attempts,
  serverErrors,
}: Pick<Head, 'attempts' | 'serverErrors'>): boolean {
  return serverErrors > 0 || attempts > MAX_CHANCE_FAILURES;
}

function dueAt({ triedAt, retryAt }: Head, now: number): number {
  return isInFuture(triedAt ?? 0, now) ? 0 : (retryAt ?? 0);
}

function isInFuture(time: number, now: number): boolean {
  return time > latestPlausibleTime(now, SECOND);
}
