import { setMaxListeners } from 'node:events';
import { isRecent, MINUTE, SECOND, type Clock } from '../runtime/clock.js';
import type { Log } from '../runtime/log.js';
import type { Announcements } from '../store/announcements.js';
import { retryingWrites, type RetryWrite } from '../store/database/retry-write.js';
import type { ClaimedLane, Lanes } from '../store/queue/lanes.js';
import type { Lease } from './lease.js';

const MAX_LANES = 200;
/** New work wakes the worker at once. It looks unasked only to renew its lease and find orphans. */
const LONGEST_SLEEP = 2 * SECOND;
/** How soon it looks again at a due lane that another transaction had locked. */
const AFTER_SKIPPING = SECOND / 10;
const WATCHED_AFTER_CRASH = 2 * MINUTE;

/** One process's hold on one lane. */
export interface HeldLane {
  lane: string;
  /** False once the lane may be someone else's, or the process is stopping. */
  isHeld: () => boolean;
  /** A process died lately while it held the lane, perhaps of one of its messages. */
  followsCrash: () => boolean;
  /**
   * Records what has happened, through an outage of any length, until the process stops. Giving up
   * sooner would send again what Teams already has. The lane stays claimed meanwhile.
   */
  persist: RetryWrite;
}

/** What is next for a lane: go on, or come back at a time. */
export type Next = 'more' | { resumeAt: number };

interface WorkerOptions {
  lanes: Lanes;
  announcements: Announcements;
  lease: Lease;
  deliverNext: (held: HeldLane) => Promise<Next>;
  clock: Clock;
  log: Log;
}

/** Serves every lane that has work, each by itself, so that no channel waits for another. */
export class Worker {
  /** The lanes being served. Any other lane that the database says is this replica's is claimed again. */
  private readonly serving = new Map<string, Promise<void>>();
  private alarm = new AbortController();
  private readonly stopping = new AbortController();
  private readonly persist: RetryWrite;
  private loop: Promise<void> | undefined;

  constructor(private readonly options: WorkerOptions) {
    setMaxListeners(MAX_LANES, this.stopping.signal);
    this.persist = retryingWrites(options, () => !this.stopping.signal.aborted);
  }

  start(): void {
    this.options.announcements.on('lanes', () => this.alarm.abort());
    this.loop = this.run();
  }

  /** Lets the sends in flight finish and be recorded. */
  async stop(): Promise<void> {
    this.stopping.abort();
    this.alarm.abort();
    await this.loop;
    await Promise.all(this.serving.values());
  }

  private async run(): Promise<void> {
    const { clock, log } = this.options;
    while (!this.stopping.signal.aborted) {
      const alarm = (this.alarm = new AbortController());
      const pause = await this.claim().catch((err: unknown) => {
        log.error({ err }, 'The outbox cannot be read');
        return SECOND;
      });
      if (!alarm.signal.aborted) await clock.sleep(pause, alarm.signal);
    }
  }

  /** Starts to serve each due lane, and says how long to sleep. */
  private async claim(): Promise<number> {
    const { lanes, lease, clock } = this.options;
    const owner = await lease.renew();
    const room = MAX_LANES - this.serving.size;
    if (room === 0) return LONGEST_SLEEP;

    const isLeased = lease.watch();
    const claimedAt = clock.now();
    for (const lane of await lanes.claim(lease.claimant(this.serving.keys()), room)) {
      const work = this.serve(lane, owner, isLeased).finally(() => {
        this.serving.delete(lane.id);
        this.alarm.abort();
      });
      this.serving.set(lane.id, work);
    }
    const dueAt = (await lanes.nextDueAt()) ?? Infinity;
    if (dueAt <= claimedAt) return AFTER_SKIPPING;
    return Math.max(1, Math.min(LONGEST_SLEEP, dueAt - clock.now()));
  }

  private async serve(
    { id: lane, abandonedAt }: ClaimedLane,
    owner: string,
    isLeased: () => boolean,
  ): Promise<void> {
    const { lanes, deliverNext, clock, log } = this.options;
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
        (await lanes.isOwner(lane, owner))
      );
    } catch (err) {
      log.error({ err, lane }, 'Delivery was interrupted');
      next = { resumeAt: clock.now() + SECOND };
    }
    const resumeAt = next === 'more' ? clock.now() : next.resumeAt;
    await lanes.release(lane, owner, resumeAt).catch(async (err: unknown) => {
      log.warn({ err, lane }, 'A lane could not be released, and will be claimed again');
      if (!this.stopping.signal.aborted) await clock.sleep(SECOND, this.stopping.signal);
    });
  }
}
