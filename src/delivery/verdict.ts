import { Refusal } from '../teams/refusal.js';

/** What to do about a send that failed. */
export type Verdict =
  /** Try again later. */
  | 'retry'
  /** Send it again in smaller parts. */
  | 'shrink'
  /** Send it again to the US Government (GCC) Connector. */
  | 'move'
  /** This message will never be taken. */
  | 'fail'
  /** Nothing can be posted in this conversation until something changes in Teams. */
  | 'gone';

/** 401 is among them: mending the bot's credentials should not cost the messages that waited. */
const PASSING = new Set([401, 408, 412, 429, 502, 503, 504]);
const SHUT_OUT = new Set([
  'BotNotInConversationRoster',
  'BotDisabledByAdmin',
  'ConversationBlockedByUser',
  'ForbiddenOperationException',
  'MessageWritesBlocked',
  'ConversationNotFound',
]);

/** A message that cannot be sent, whatever Teams might say. */
export class Undeliverable extends Error {
  override readonly name = 'Undeliverable';
}

export function judge(error: unknown): Verdict {
  if (error instanceof Undeliverable) return 'fail';
  // No answer at all: a reset, a time-out, or no token.
  if (!(error instanceof Refusal) || PASSING.has(error.status)) return 'retry';
  if (error.status === 413) return 'shrink';
  if (error.code === 'InvalidBotApiHost') return 'move';
  return SHUT_OUT.has(error.code ?? '') ? 'gone' : 'fail';
}
