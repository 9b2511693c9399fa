import type { Lease } from '../delivery/lease.js';
import type { Timer, TimerKind } from '../model/timer.js';
import { SECOND, type Clock } from '../runtime/clock.js';
import type { Log } from '../runtime/log.js';
import type { NextRun, Scheduler } from '../runtime/scheduler.js';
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

/** Fires the timers that are due. A timer starts as soon as its kind's pool has room. */
export class TimerRunner {
  /** The timers being fired, by id. Any other timer that this replica owns is claimed again. */
  private readonly firing = new Map<string, { kind: TimerKind; done: Promise<void> }>();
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
    await Promise.all(Array.from(this.firing.values(), ({ done }) => done));
  }

  /** Starts the timers that are due, without waiting for them. */
  private async poll(stopping: AbortSignal): Promise<NextRun> {
    const { timers, lease, clock, log } = this.options;
    await lease.renew();
    const claimant = lease.claimant(this.firing.keys());
    const pauses = [TIMER_POLL];
    for (const { kind, dueAt } of await timers.upcoming(Object.keys(this.handlers), claimant)) {
      try {
        pauses.push(
          dueAt > clock.now() ? dueAt - clock.now() : await this.fillPool(kind, stopping),
        );
      } catch (err) {
        log.warn({ err, kind }, 'Could not fire timers');
        pauses.push(CLAIM_AGAIN);
      }
    }
    return { inMs: Math.min(...pauses) };
  }

  /** Starts as many timers of a kind as its pool has room for. Returns how soon to look for more. */
  private async fillPool(kind: TimerKind, stopping: AbortSignal): Promise<number> {
    const { timers, lease, poolSizes } = this.options;
    const busy = [...this.firing.values()].filter((firing) => firing.kind === kind).length;
    const room = Math.min((poolSizes?.[kind] ?? DEFAULT_POOL_SIZE) - busy, MAX_CLAIM);
    if (room === 0 || stopping.aborted) return TIMER_POLL;
    const claimed = await timers.claim(kind, lease.claimant(this.firing.keys()), room);
    for (const timer of claimed) {
      const done = this.fire(timer, stopping).finally(() => {
        this.firing.delete(timer.id);
        // The pool has room again, and the handler may have set its timer again.
        this.wake();
      });
      this.firing.set(timer.id, { kind, done });
    }
    return claimed.length === room ? 0 : CLAIM_AGAIN;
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
