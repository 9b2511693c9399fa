import { setMaxListeners } from 'node:events';
import { isRecent, MINUTE, SECOND } from '../runtime/clock.js';
import { Scheduler, type NextRun } from '../runtime/scheduler.js';
import { retryingWrites, type RetryWrite } from '../store/database/retry-write.js';
import type { ClaimedLane } from '../store/queue/lanes.js';
import type { Claimant } from '../store/queue/replicas.js';
import type { Core } from './core.js';
import type { Lease } from './lease.js';

const MAX_LANES = 200;
/** New work wakes the worker at once. It polls only to renew its lease and to find abandoned lanes. */
const LONGEST_SLEEP = 2 * SECOND;
/** How soon the worker tries again to claim a due lane that another transaction had locked. */
const AFTER_SKIPPING = SECOND / 10;
const WATCHED_AFTER_CRASH = 2 * MINUTE;

/** One process's hold on one lane. */
export interface HeldLane {
  lane: string;
  /** False once the lane may be someone else's, or the process is stopping. */
  isHeld: () => boolean;
  /** True if a process has recently died while it held the lane. One of the messages may be the cause. */
  followsCrash: () => boolean;
  /**
   * Repeats a write through a database outage of any length, until the process stops. If the record
   * of a send were given up, the message would be sent again. The lane stays claimed meanwhile.
   */
  persist: RetryWrite;
}

/** What is next for a lane: go on, or come back at a time. */
export type Next = 'more' | { resumeAt: number };

interface WorkerOptions extends Core {
  lease: Lease;
  deliverNext: (held: HeldLane) => Promise<Next>;
}

/** Serves every lane that has work, each by itself, so that no channel waits for another. */
export class Worker {
  /** The lanes being served. Any other lane that this replica owns is claimed again. */
  private readonly serving = new Map<string, Promise<void>>();
  private readonly stopping = new AbortController();
  private readonly persist: RetryWrite;
  private readonly scheduler: Scheduler;
  /** Set when a lane is known to be due, which saves asking the database first. */
  private hasNews = false;
  private wake = (): void => undefined;

  constructor(private readonly options: WorkerOptions) {
    setMaxListeners(MAX_LANES, this.stopping.signal);
    this.scheduler = new Scheduler(options.clock, options.log);
    this.persist = retryingWrites(options, () => !this.stopping.signal.aborted);
  }

  start(): void {
    const { store, log } = this.options;
    this.wake = this.scheduler.every(LONGEST_SLEEP, 'serve the lanes', () =>
      this.claim().catch((err: unknown) => {
        log.error({ err }, 'The outbox cannot be read');
        return { inMs: SECOND };
      }),
    );
    store.announcements.on('lanes', () => {
      this.hasNews = true;
      this.wake();
    });
  }

  /** Lets the sends in flight finish and be recorded. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await this.scheduler.stop();
    await Promise.all(this.serving.values());
  }

  /** Starts to serve each due lane. */
  private async claim(): Promise<NextRun> {
    const { store, lease, clock } = this.options;
    const owner = await lease.renew();
    const room = MAX_LANES - this.serving.size;
    if (room === 0) return { inMs: LONGEST_SLEEP };

    const isLeased = lease.watch();
    const claimant = (): Claimant => lease.claimant(this.serving.keys());
    const now = clock.now();
    let dueAt = this.hasNews ? now : await store.lanes.nextDueAt(claimant());
    if (dueAt <= now) {
      this.hasNews = false;
      for (const lane of await store.lanes.claim(claimant(), room)) {
        const work = this.serve(lane, owner, isLeased).finally(() => {
          this.serving.delete(lane.id);
          this.wake();
        });
        this.serving.set(lane.id, work);
      }
      dueAt = await store.lanes.nextDueAt(claimant());
    }
    if (dueAt <= now) return { inMs: AFTER_SKIPPING };
    return { inMs: Math.max(1, Math.min(LONGEST_SLEEP, dueAt - clock.now())) };
  }

  private async serve(
    { id: lane, abandonedAt }: ClaimedLane,
    owner: string,
    isLeased: () => boolean,
  ): Promise<void> {
    const { store, deliverNext, clock, log } = this.options;
    const held: HeldLane = {
      lane,
      isHeld: () => !this.stopping.signal.aborted && isLeased(),
      followsCrash: () => isRecent(abandonedAt ?? Infinity, WATCHED_AFTER_CRASH, clock.now()),
      persist: this.persist,
    };
    let next: Next;
    try {
      do {
        // SQLite answers without I/O, so a long run of messages would starve the event loop.
        await new Promise(setImmediate);
        next = await deliverNext(held);
      } while (
        next === 'more' &&
        held.isHeld() &&
        this.serving.size < MAX_LANES &&
        // A replica whose clock disagrees may have taken the lane over.
        (await store.lanes.isOwner(lane, owner))
      );
    } catch (err) {
      log.error({ err, lane }, 'Delivery was interrupted');
      next = { resumeAt: clock.now() + SECOND };
    }
    const resumeAt = next === 'more' ? clock.now() : next.resumeAt;
    await store.lanes.release(lane, owner, resumeAt).catch(async (err: unknown) => {
      log.warn({ err, lane }, 'A lane could not be released, and will be claimed again');
      if (!this.stopping.signal.aborted) await clock.sleep(SECOND, this.stopping.signal);
    });
  }
}
