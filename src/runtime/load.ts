import { performance } from 'node:perf_hooks';

const WINDOW_MS = 500;
/** A commit with at least this many posts shows a crowd: senders post faster than commits finish. */
const CROWD = 4;
/**
 * The share of its time that the main thread must work to count as busy. The share is lower for a
 * crowd of senders, because the thread then spends much of the rest waiting for their commits.
 */
const BUSY_ABOVE = { usually: 0.7, withCrowd: 0.35 };

/** Tells whether the process has little time to spare. */
export class Load {
  private readonly usualShare = watchShare(WINDOW_MS);
  /** A short window, so that a flood is noticed before digests have slowed it down. */
  private readonly latestShare = watchShare(WINDOW_MS / 10);
  private crowdedAt = -Infinity;

  noteCommit(posts: number): void {
    if (this.latestShare() > BUSY_ABOVE.withCrowd && posts >= CROWD)
      this.crowdedAt = performance.now();
  }

  isBusy(): boolean {
    return this.usualShare() > BUSY_ABOVE.usually || performance.now() - this.crowdedAt < WINDOW_MS;
  }
}

/** Returns a function that gives the event loop's utilization, from 0 to 1, over the last `windowMs` or more. */
function watchShare(windowMs: number): () => number {
  let since = performance.eventLoopUtilization();
  let share = 0;
  return () => {
    const { active, idle, utilization } = performance.eventLoopUtilization(since);
    if (active + idle >= windowMs)
      [share, since] = [utilization, performance.eventLoopUtilization()];
    return share;
  };
}
