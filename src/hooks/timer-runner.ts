import type { Lease } from '../delivery/lease.js';
import { SECOND, type Clock } from '../runtime/clock.js';
import type { Log } from '../runtime/log.js';
import { retryWrite } from '../store/database/retry-write.js';
import type { ClaimedTimer, Timers } from '../store/timers.js';

/** Of each kind, so that slow ones hold up no other kind. */
const AT_ONCE = 8;
const AFTER_FAILURE = 15 * SECOND;

/** Does what a timer is for, and ends with `Timers.finish`. If it throws, it is called again later. */
export type TimerHandler = (timer: ClaimedTimer, stopping: AbortSignal) => Promise<void>;

interface TimerRunnerOptions {
  timers: Timers;
  lease: Lease;
  clock: Clock;
  log: Log;
}

/** Fires the timers that are due. */
export class TimerRunner {
  private readonly firing = new Map<string, Promise<void>>();

  constructor(
    private readonly handlers: Record<string, TimerHandler>,
    private readonly options: TimerRunnerOptions,
  ) {}

  /** Starts on each kind that is due, and does not wait for it. */
  async poll(stopping: AbortSignal): Promise<void> {
    const { timers, log } = this.options;
    const due = await timers.dueKinds(Object.keys(this.handlers));
    for (const [kind, handler] of Object.entries(this.handlers)) {
      if (!due.includes(kind) || this.firing.has(kind)) continue;
      const work = this.fireAll(kind, handler, stopping)
        .catch((err: unknown) => log.warn({ err, kind }, 'Could not fire timers'))
        .finally(() => this.firing.delete(kind));
      this.firing.set(kind, work);
    }
  }

  async settled(): Promise<void> {
    await Promise.all(this.firing.values());
  }

  private async fireAll(kind: string, handler: TimerHandler, stopping: AbortSignal): Promise<void> {
    const { timers, lease, clock, log } = this.options;
    const fire = (timer: ClaimedTimer): Promise<void> =>
      handler(timer, stopping).catch(async (err: unknown) => {
        log.warn({ err, kind, hookId: timer.hookId }, 'A timer will be tried again');
        const putOff = async (): Promise<void> => {
          await timers.finish(timer, { dueAt: clock.now() + AFTER_FAILURE });
        };
        await retryWrite(putOff, () => !stopping.aborted && lease.holds(timer.owner), clock);
      });
    while (!stopping.aborted) {
      const claimed = await timers.claim(kind, await lease.renew(), AT_ONCE);
      if (claimed.length === 0) return;
      await Promise.allSettled(claimed.map(fire));
      // SQLite answers without a turn of the event loop, which requests need.
      await new Promise(setImmediate);
    }
  }
}
