import { HOUR } from '../runtime/clock.js';

/** What a hook's channel has yet to be told. It is the data of the hook's `notice` timer. */
export interface Troubles {
  /** When the channel got its last notice. */
  toldAt?: number;
  /** When the first untold failure happened. */
  failedSince?: number;
  /** One line for each HTTP status that a sender has been refused with. */
  refusals?: Record<string, string>;
  isBehind?: boolean;
  /** The time of a coming expiry. */
  expiresAt?: number;
}

/** A notice counts no more failures than this. */
export const MOST_FAILURES_COUNTED = 1000;
/** A channel is told once a hook's oldest message has waited this long. */
export const DELAY_WORTH_A_NOTICE = 2 * HOUR;

/** The messages that have failed and have not been retried. `lane` and `error` are the latest one's. */
export interface Failures {
  count: number;
  lane: string;
  error: string;
}
