import { HooklineError } from '../runtime/errors.js';
import { StoreUnavailable } from '../store/database/database.js';
import { CannotSignIn, NoAnswer, Refusal } from '../teams/refusal.js';
import { RateLimited } from './pacing/pacer.js';

/** What to do about a send that failed. */
export type ErrorKind =
  /** Hookline itself could not go on. The message is not charged with it. */
  | 'interrupted'
  /** Try again until the admin has mended the bot's settings, however long that takes. */
  | 'wait'
  /** Try again later. */
  | 'retry'
  /** A 500, which may be Teams' fault or the message's: try again, but not for long. */
  | 'retry-briefly'
  /** Send it again in smaller parts. */
  | 'shrink'
  /** Send it again to the US Government (GCC) Connector. */
  | 'move'
  /** This message will never be taken. */
  | 'fail'
  /** Nothing can be posted in this conversation until something changes in Teams. */
  | 'gone';

const PASSING = new Set([408, 412, 429, 502, 503, 504]);
const SHUT_OUT = new Set([
  'BotNotInConversationRoster',
  'BotDisabledByAdmin',
  'ConversationBlockedByUser',
  'ForbiddenOperationException',
  'MessageWritesBlocked',
  'ConversationNotFound',
]);

/** Only what is known to pass is retried. Any other error is the message's own. */
export function classifyError(error: unknown): ErrorKind {
  const isOurs = error instanceof HooklineError && error.code === 'unavailable';
  if (isOurs || error instanceof StoreUnavailable || error instanceof RateLimited)
    return 'interrupted';
  if (error instanceof CannotSignIn) return 'wait';
  if (error instanceof NoAnswer) return 'retry';
  if (!(error instanceof Refusal)) return 'fail';

  if (PASSING.has(error.status)) return 'retry';
  if (error.status === 401) return 'wait';
  if (error.status === 413) return 'shrink';
  if (error.code === 'InvalidBotApiHost') return 'move';
  if (SHUT_OUT.has(error.code ?? '')) return 'gone';
  return error.status === 500 ? 'retry-briefly' : 'fail';
}

/** Whether the same send may succeed later. */
export function mayPass(error: unknown): boolean {
  return ['interrupted', 'wait', 'retry', 'retry-briefly'].includes(classifyError(error));
}
