import type { Lease } from '../delivery/lease.js';
import type { TimerKind } from '../model/timer.js';
import { SECOND, type Clock } from '../runtime/clock.js';
import type { Log } from '../runtime/log.js';
import { StoreUnavailable } from '../store/database/database.js';
import type { ClaimedTimer, Timers } from '../store/timers.js';

/** Of each kind, so that slow ones hold up no other kind. */
const DEFAULT_POOL_SIZE = 8;
/** A large pool fills in steps, so that its handlers' first queries do not crowd out all others. */
const MAX_CLAIM = 8;
const AFTER_FAILURE = 15 * SECOND;
/** An unavailable database says nothing against the timer, so it is tried again sooner. */
const AFTER_OUTAGE = 2 * SECOND;

/**
 * Does what a timer is for, and ends with `Timers.finish`. If it throws, or returns without
 * finishing the timer, it is called again later.
 */
export type TimerHandler = (timer: ClaimedTimer, stopping: AbortSignal) => Promise<void>;

interface TimerRunnerOptions {
  timers: Timers;
  /** By kind, for those whose handlers mostly wait for other servers. */
  poolSizes?: Record<string, number>;
  lease: Lease;
  clock: Clock;
  log: Log;
}

interface Firing {
  timer: ClaimedTimer;
  done: Promise<void>;
}

/** Fires the timers that are due. Each kind has a pool, whose places are refilled one by one. */
export class TimerRunner {
  /** By id. Any other timer that the database says is this replica's is claimed again. */
  private readonly firing = new Map<string, Firing>();
  /** By kind. Two claims at once could both take one timer, so each kind has one loop at most. */
  private readonly claiming = new Map<string, Promise<void>>();

  constructor(
    private readonly handlers: Record<string, TimerHandler>,
    private readonly options: TimerRunnerOptions,
  ) {}

  /** Starts on each kind that is due, and does not wait for it. */
  async poll(stopping: AbortSignal): Promise<void> {
    const { timers, log } = this.options;
    const due = await timers.dueKinds(Object.keys(this.handlers));
    for (const [kind, handler] of Object.entries(this.handlers)) {
      if (!due.includes(kind) || this.claiming.has(kind)) continue;
      const loop = this.fillPool(kind as TimerKind, handler, stopping)
        .catch((err: unknown) => log.warn({ err, kind }, 'Could not fire timers'))
        .finally(() => this.claiming.delete(kind));
      this.claiming.set(kind, loop);
    }
  }

  async settled(): Promise<void> {
    await Promise.all(this.claiming.values());
    await Promise.all(Array.from(this.firing.values(), ({ done }) => done));
  }

  /** Keeps a kind's pool full, until no more of its timers are due. */
  private async fillPool(
    kind: TimerKind,
    handler: TimerHandler,
    stopping: AbortSignal,
  ): Promise<void> {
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
          const done = this.fire(timer, handler, stopping).finally(() =>
            this.firing.delete(timer.id),
          );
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
  private async fire(
    timer: ClaimedTimer,
    handler: TimerHandler,
    stopping: AbortSignal,
  ): Promise<void> {
    const { timers, clock, log } = this.options;
    const fields = { kind: timer.kind, hookId: timer.hookId };
    let pause = AFTER_FAILURE;
    try {
      await handler(timer, stopping);
    } catch (err) {
      log.warn({ err, ...fields }, 'A timer will be tried again');
      if (err instanceof StoreUnavailable) pause = AFTER_OUTAGE;
    }
    // This changes nothing if the handler has finished the timer, even where it never learnt so.
    await timers.finish(timer, { dueAt: clock.now() + pause }).catch(async (err: unknown) => {
      log.warn({ err, ...fields }, 'A timer could not be released, and will be claimed again');
      if (!stopping.aborted) await clock.sleep(AFTER_OUTAGE, stopping);
    });
  }
}
