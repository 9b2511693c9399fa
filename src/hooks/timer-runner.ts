import type { Lease } from '../delivery/lease.js';
import type { Timer, TimerKind } from '../model/timer.js';
import { SECOND, type Clock } from '../runtime/clock.js';
import type { Log } from '../runtime/log.js';
import type { Scheduler } from '../runtime/scheduler.js';
import { StoreUnavailable } from '../store/database/database.js';
import { TIMER_POLL, type ClaimedTimer, type Timers } from '../store/timers.js';
import type { Write, Writer } from '../store/write.js';

/** How many timers of one kind fire at once. Each kind has its own pool, so a slow kind holds up no other. */
const DEFAULT_POOL_SIZE = 8;
/** A large pool fills in steps, so that its handlers' first queries do not crowd out all others. */
const MAX_CLAIM = 8;
/** After a claim has failed, or has skipped a locked timer. */
const CLAIM_AGAIN = SECOND / 2;
const AFTER_FAILURE = 15 * SECOND;
/** A database outage is no fault of the timer, so the timer is tried again sooner. */
const AFTER_OUTAGE = 2 * SECOND;

/**
 * Does what a timer is for, and ends with `Timers.finish`. If it throws, or returns without
 * finishing the timer, it is called again later.
 */
type TimerHandler<Kind extends TimerKind = TimerKind> = (
  timer: ClaimedTimer<Kind>,
  stopping: AbortSignal,
) => Promise<void>;

export type TimerHandlers = { [Kind in TimerKind]: TimerHandler<Kind> };

/** Makes a handler of work that needs only the database. The work and the timer's end are one commit. */
export function inOneWrite<Kind extends TimerKind>(
  write: Writer,
  work: (tx: Write, timer: Timer<Kind>) => Promise<void>,
): TimerHandler<Kind> {
  return (timer) =>
    write([timer.hookId], async (tx) => {
      if (await tx.timers.finish(timer)) await work(tx, timer);
    });
}

interface TimerRunnerOptions {
  timers: Timers;
  /** Larger pools, for the kinds whose handlers mostly wait for other servers. */
  poolSizes?: Partial<Record<TimerKind, number>>;
  lease: Lease;
  clock: Clock;
  log: Log;
}

interface Firing {
  timer: ClaimedTimer;
  done: Promise<void>;
}

/** Fires the timers that are due. A timer starts as soon as its kind's pool has room. */
export class TimerRunner {
  /** The timers being fired, by id. Any other timer that this replica owns is claimed again. */
  private readonly firing = new Map<string, Firing>();
  /** One loop for each kind at most, because two claims at once could both take the same timer. */
  private readonly claiming = new Map<string, Promise<void>>();

  /** Makes the scheduler poll at once. */
  readonly wake: () => void;

  constructor(
    private readonly handlers: TimerHandlers,
    private readonly options: TimerRunnerOptions,
    scheduler: Scheduler,
  ) {
    this.wake = scheduler.every(TIMER_POLL, 'look for due timers', (signal) => this.poll(signal));
  }

  async settled(): Promise<void> {
    await Promise.all(this.claiming.values());
    await Promise.all(Array.from(this.firing.values(), ({ done }) => done));
  }

  /** Starts to fire each kind that is due, without waiting for it. Returns how long to sleep. */
  private async poll(stopping: AbortSignal): Promise<number> {
    const { timers, lease, clock, log } = this.options;
    await lease.renew();
    const upcoming = await timers.upcoming(
      Object.keys(this.handlers),
      lease.claimant(this.firing.keys()),
    );
    const now = clock.now();
    for (const { kind } of upcoming.filter(({ dueAt }) => dueAt <= now)) {
      if (this.claiming.has(kind)) continue;
      const loop = this.fillPool(kind as TimerKind, stopping)
        .catch((err: unknown) => log.warn({ err, kind }, 'Could not fire timers'))
        .finally(() => this.claiming.delete(kind));
      this.claiming.set(kind, loop);
    }
    return Math.min(
      TIMER_POLL,
      ...upcoming.map(({ dueAt }) => (dueAt <= now ? CLAIM_AGAIN : dueAt - now)),
    );
  }

  /** Keeps a kind's pool full, until no more of its timers are due. */
  private async fillPool(kind: TimerKind, stopping: AbortSignal): Promise<void> {
    const { timers, lease, poolSizes } = this.options;
    const poolSize = poolSizes?.[kind] ?? DEFAULT_POOL_SIZE;
    while (!stopping.aborted) {
      await lease.renew();
      const pool = [...this.firing.values()].filter(({ timer }) => timer.kind === kind);
      const room = Math.min(poolSize - pool.length, MAX_CLAIM);
      if (room > 0) {
        const claimant = lease.claimant(pool.map(({ timer }) => timer.id));
        const claimed = await timers.claim(kind, claimant, room);
        for (const timer of claimed) {
          const done = this.fire(timer, stopping).finally(() => {
            this.firing.delete(timer.id);
            // The handler may have set the timer again.
            this.wake();
          });
          this.firing.set(timer.id, { timer, done });
        }
        if (claimed.length < room) return;
      } else {
        await Promise.race(pool.map(({ done }) => done));
      }
      // SQLite answers without a turn of the event loop, which requests need.
      await new Promise(setImmediate);
    }
  }

  /** Never rejects. */
  private async fire(timer: ClaimedTimer, stopping: AbortSignal): Promise<void> {
    const { timers, clock, log } = this.options;
    const fields = { kind: timer.kind, hookId: timer.hookId };
    let pause = AFTER_FAILURE;
    try {
      await (this.handlers[timer.kind] as TimerHandler)(timer, stopping);
    } catch (err) {
      log.warn({ err, ...fields }, 'A timer will be tried again');
      if (err instanceof StoreUnavailable) pause = AFTER_OUTAGE;
    }
    // This changes nothing if the handler has finished the timer, even if that write lost its answer.
    await timers.finish(timer, { dueAt: clock.now() + pause }).catch(async (err: unknown) => {
      log.warn({ err, ...fields }, 'A timer could not be released, and will be claimed again');
      if (!stopping.aborted) await clock.sleep(AFTER_OUTAGE, stopping);
    });
  }
}
