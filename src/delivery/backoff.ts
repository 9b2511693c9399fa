import { HOUR, MINUTE, SECOND } from '../runtime/clock.js';
import { messageOf } from '../runtime/errors.js';
import type { QueuedMessage, Retry } from '../store/queue/queue.js';
import { Refusal } from '../teams/refusal.js';
import { classifyError } from './classify-error.js';

/** How long a message is retried before it counts as failed. */
const RETRY_HORIZON = 24 * HOUR;
const LONGEST_PAUSE = 5 * MINUTE;
/** The pause in seconds after each 500 in a row. They add up to 95 s, to outlast a brief fault. */
const SERVER_ERROR_PAUSES = [1, 2, 4, 8, 10, 10, 10, 10, 10, 10, 10, 10];

/** Returns when and how to retry a message after `error`, or undefined if it has failed for good. */
export function planRetry(error: unknown, message: QueuedMessage, now: number): Retry | undefined {
  const failingSince = message.failingSince ?? now;
  const retry = {
    at: Math.ceil(nextAttemptAt(error, message.attempts, now)),
    error: messageOf(error),
    failingSince,
    serverErrors: 0,
    holdsLane:
      error instanceof Refusal && (error.status === 429 || error.retryAt(now) !== undefined),
  };
  const kind = classifyError(error);
  if (kind === 'wait') return { ...retry, failingSince: null, holdsLane: true };
  if (now - failingSince >= RETRY_HORIZON) return undefined;
  if (kind === 'retry' || kind === 'move') return retry;

  const pause = SERVER_ERROR_PAUSES[message.serverErrors];
  if (kind !== 'retry-briefly' || pause === undefined) return undefined;
  return {
    ...retry,
    at: Math.ceil(now + pause * SECOND),
    serverErrors: message.serverErrors + 1,
    holdsLane: false,
  };
}

/** Follows `Retry-After` if there is one. Otherwise backs off exponentially from 1 s, with jitter. */
function nextAttemptAt(error: unknown, attemptsSoFar: number, now: number): number {
  const asked = error instanceof Refusal ? error.retryAt(now) : undefined;
  if (asked !== undefined && asked > now)
    return Math.min(asked, now + RETRY_HORIZON) + Math.random() * 100;
  const pause = Math.min(LONGEST_PAUSE, SECOND * 2 ** attemptsSoFar);
  return now + pause * (0.5 + Math.random() / 2);
}
