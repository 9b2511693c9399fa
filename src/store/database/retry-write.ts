import { SECOND, type Clock } from '../../runtime/clock.js';
import type { Log } from '../../runtime/log.js';
import { StoreUnavailable } from './database.js';

const PAUSE = SECOND / 4;
/** The default number of tries: enough to outlast a lost connection, while a person is waiting. */
const BRIEF_TRIES = 4;
/** A long outage is logged about twice a minute for each write that waits. */
const TRIES_PER_LOG_LINE = 120;

/** Runs a write, and retries it while the database is unavailable. */
export type RetryWrite = <Result>(write: () => Promise<Result>) => Promise<Result>;

/**
 * Returns a function that retries a write after `StoreUnavailable`, for as long as `keepTrying`
 * returns true. Any other error would only recur, so it is thrown at once.
 *
 * A try that failed may still have committed, so the write must be idempotent.
 */
export function retryingWrites(
  { clock, log }: { clock: Clock; log: Pick<Log, 'warn'> },
  keepTrying: (tries: number) => boolean = (tries) => tries < BRIEF_TRIES,
): RetryWrite {
  return async (write) => {
    for (let tries = 1; ; tries++) {
      try {
        return await write();
      } catch (err) {
        if (!(err instanceof StoreUnavailable) || !keepTrying(tries)) throw err;
        if (tries % TRIES_PER_LOG_LINE === 1)
          log.warn({ err, tries }, 'The database is unavailable, so a write will be tried again');
        await clock.sleep(PAUSE);
      }
    }
  };
}
