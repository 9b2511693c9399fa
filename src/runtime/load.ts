import { performance } from 'node:perf_hooks';

const WINDOW_MS = 500;
const BUSY = 0.7;

/** Tells whether the main thread has had little time to spare, over the last half second or more. */
export function watchLoad(): () => boolean {
  let since = performance.eventLoopUtilization();
  let isBusy = false;
  return () => {
    const { active, idle, utilization } = performance.eventLoopUtilization(since);
    if (active + idle >= WINDOW_MS) {
      isBusy = utilization > BUSY;
      since = performance.eventLoopUtilization();
    }
    return isBusy;
  };
}
