import { MINUTE, SECOND, type Clock } from '../runtime/clock.js';
import type { Log } from '../runtime/log.js';
import { retryWrite } from '../store/database/retry-write.js';
import type { ClaimedLane, Lanes } from '../store/queue/lanes.js';
import type { Lease } from './lease.js';

const MAX_LANES = 200;
/** New work wakes the worker at once. It looks unasked only to renew its lease and find orphans. */
const LONGEST_SLEEP = 2 * SECOND;
const WATCHED_AFTER_CRASH = 2 * MINUTE;

/** One process's hold on one lane. */
export interface HeldLane {
  lane: string;
  /** False once the lane may be someone else's, or the process is stopping. */
  isHeld: () => boolean;
  /** A process died lately while it held the lane, perhaps of one of its messages. */
  followsCrash: () => boolean;
}

/** What is next for a lane: go on, or come back at a time. */
export type Next = 'more' | { resumeAt: number };

interface WorkerOptions {
  lanes: Lanes;
  lease: Lease;
  deliverNext: (held: HeldLane) => Promise<Next>;
  clock: Clock;
  log: Log;
}

/** Serves every lane that has work, each by itself, so that no channel waits for another. */
export class Worker {
  private readonly serving = new Map<string, Promise<void>>();
  private alarm = new AbortController();
  private stopping = false;
  private loop: Promise<void> | undefined;

  constructor(private readonly options: WorkerOptions) {}

  start(): void {
    this.options.lanes.on('due', () => this.alarm.abort());
    this.loop = this.run();
  }

  /** Lets the sends in flight finish and be recorded. */
  async stop(): Promise<void> {
    this.stopping = true;
    this.alarm.abort();
    await this.loop;
    await Promise.all(this.serving.values());
  }

  private async run(): Promise<void> {
    const { clock, log } = this.options;
    while (!this.stopping) {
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

    for (const lane of await lanes.claim(owner, room)) {
      // After a lapse it may claim a lane in which a send of its own is still under way.
      const earlier = this.serving.get(lane.id) ?? Promise.resolve();
      const work = earlier
        .then(() => this.serve(lane, owner))
        .finally(() => {
          if (this.serving.get(lane.id) === work) this.serving.delete(lane.id);
          this.alarm.abort();
        });
      this.serving.set(lane.id, work);
    }
    const untilDue = ((await lanes.nextDueAt()) ?? Infinity) - clock.now();
    return Math.max(1, Math.min(LONGEST_SLEEP, untilDue));
  }

  private async serve({ id: lane, abandonedAt }: ClaimedLane, owner: string): Promise<void> {
    const { lanes, lease, deliverNext, clock, log } = this.options;
    const held: HeldLane = {
      lane,
      isHeld: () => !this.stopping && lease.holds(owner),
      followsCrash: () => Math.abs(clock.now() - (abandonedAt ?? Infinity)) < WATCHED_AFTER_CRASH,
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
    await retryWrite(() => lanes.release(lane, owner, resumeAt), held.isHeld, clock).catch(
      (err: unknown) => log.warn({ err, lane }, 'The lane is left for whoever takes over'),
    );
  }
}
