import { SECOND } from '../runtime/clock.js';
import type { Head } from '../store/queue/heads.js';
import { timeToSend, type Budget } from './pacing/rates.js';

/** A lane that is further behind than this packs its messages, and its hooks take turns. */
export const BEHIND = 30 * SECOND;
/** One more than the most that any destination takes in that time. */
const ENOUGH_TO_TELL = 61;
/** A message that has failed more often than this may itself be the cause. */
const BAD_LUCK = 3;
/** While only such a message waits, the lane looks this often for other hooks' posts. */
const LOOK_AGAIN = 2 * SECOND;

/** The heads that may go now, or when to look again. */
export function dueHeads(
  heads: Head[],
  now: number,
  strictOrder: boolean,
): [Head, ...Head[]] | { resumeAt: number } {
  const passable = heads.filter(
    (head) => !strictOrder && mayBePassed(head, now) && dueAt(head, now) > now,
  );
  const [first, ...others] = heads.filter((head) => !passable.includes(head));
  if (!first) {
    const times = passable.map((head) => dueAt(head, now));
    return { resumeAt: times.length > 0 ? Math.min(now + LOOK_AGAIN, ...times) : now };
  }
  // What Teams told one post holds for the channel. A person's answer is tried regardless.
  const due: [Head, ...Head[]] = first.urgent ? [first] : [first, ...others];
  const resumeAt = Math.max(...due.map((head) => dueAt(head, now)));
  return resumeAt > now ? { resumeAt } : due;
}

/** Whether what waits would take too long to send one by one. */
export function isStorm(depth: number, budget: Budget, sends: number[], now: number): boolean {
  return depth > 1 && timeToSend(budget, sends, Math.min(depth, ENOUGH_TO_TELL), now) >= BEHIND;
}

export function hasWaitedLong(heads: Head[], now: number): boolean {
  return heads.some(({ createdAt }) => now - createdAt > BEHIND);
}

/** The hook that was served longest ago goes first. */
export function inTurns(heads: Head[], now: number): Head[] {
  // A time in the future was written before the clock was set back.
  const servedAt = (head: Head): number => (head.servedAt > now + SECOND ? 0 : head.servedAt);
  return heads.toSorted((a, b) => servedAt(a) - servedAt(b));
}

/** One that keeps getting 500 is passed after 7 s, and any other once it has put the lane behind. */
function mayBePassed(head: Head, now: number): boolean {
  const isStuck = head.attempts > BAD_LUCK && !head.holdsLane && hasWaitedLong([head], now);
  return isStuck || head.serverErrors > BAD_LUCK;
}

/** Only by going alone can a message show whether it is the cause of its errors. */
export function isSuspect({
  attempts,
  serverErrors,
}: Pick<Head, 'attempts' | 'serverErrors'>): boolean {
  return serverErrors > 0 || attempts > BAD_LUCK;
}

function dueAt({ triedAt, retryAt }: Head, now: number): number {
  const wasClockSetBack = (triedAt ?? 0) > now + SECOND;
  return wasClockSetBack ? 0 : (retryAt ?? 0);
}
