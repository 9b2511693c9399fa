import { HooklineError } from '../runtime/errors.js';
import { StoreUnavailable } from '../store/database/database.js';
import { CannotSignIn, NoAnswer, Refusal } from '../teams/refusal.js';
import { RateLimited } from './pacing/pacer.js';

/** What to do about a send that failed. */
export type ErrorKind =
  /** Hookline itself could not go on, as in a database outage. This does not count as an attempt. */
  | 'interrupted'
  /** Retry until the admin has fixed the bot's credentials or settings, however long that takes. */
  | 'wait'
  /** Retry with backoff. */
  | 'retry'
  /** A 500, which may be Teams' fault or the message's. Retry, but not for long. */
  | 'retry-briefly'
  /** Send the message again in smaller parts. */
  | 'shrink'
  /** Send the message again to the US Government (GCC) Connector. */
  | 'move'
  /** Teams will never accept this message. */
  | 'fail'
  /** Nothing can be posted in this conversation until something changes in Teams. */
  | 'gone';

const TRANSIENT_STATUSES = new Set([408, 412, 429, 502, 503, 504]);
const BOT_BLOCKED_CODES = new Set([
  'BotNotInConversationRoster',
  'BotDisabledByAdmin',
  'ConversationBlockedByUser',
  'ForbiddenOperationException',
  'MessageWritesBlocked',
  'ConversationNotFound',
]);

/** Only errors that are known to be temporary are retried. Any other error fails the message. */
export function classifyError(error: unknown): ErrorKind {
  const isOurs = error instanceof HooklineError && error.code === 'unavailable';
  if (isOurs || error instanceof StoreUnavailable || error instanceof RateLimited)
    return 'interrupted';
  if (error instanceof CannotSignIn) return 'wait';
  if (error instanceof NoAnswer) return 'retry';
  if (!(error instanceof Refusal)) return 'fail';

  if (TRANSIENT_STATUSES.has(error.status)) return 'retry';
  if (error.status === 401) return 'wait';
  if (error.status === 413) return 'shrink';
  if (error.code === 'InvalidBotApiHost') return 'move';
  if (BOT_BLOCKED_CODES.has(error.code ?? '')) return 'gone';
  return error.status === 500 ? 'retry-briefly' : 'fail';
}

/** Whether the same send may succeed later. */
export function isTemporary(error: unknown): boolean {
  return ['interrupted', 'wait', 'retry', 'retry-briefly'].includes(classifyError(error));
}
