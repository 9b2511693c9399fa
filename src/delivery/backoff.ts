import { HOUR, MINUTE, SECOND } from '../clock.js';
import { Refusal } from '../teams/refusal.js';

/** How long a message is retried before it counts as failed. */
export const RETRY_HORIZON = 24 * HOUR;
const LONGEST_PAUSE = 5 * MINUTE;

/** When to try again: as `Retry-After` says, or after a pause that doubles from 1 s, with jitter. */
export function nextAttemptAt(error: unknown, attemptsSoFar: number, now: number): number {
  const asked = error instanceof Refusal ? error.retryAt(now) : undefined;
  if (asked !== undefined && asked > now)
    return Math.min(asked, now + RETRY_HORIZON) + Math.random() * 100;
  const pause = Math.min(LONGEST_PAUSE, SECOND * 2 ** attemptsSoFar);
  return now + pause * (0.5 + Math.random() / 2);
}
