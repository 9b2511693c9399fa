import { setMaxListeners } from 'node:events';
import { SECOND, type Clock } from './clock.js';
import type { Log } from './log.js';

/** A job may return this, to wait for another time than its usual interval before its next run. */
export interface NextRun {
  inMs: number;
}
type ScheduledJob =
  ((stopping: AbortSignal) => Promise<NextRun>) | ((stopping: AbortSignal) => Promise<void> | void);

/** Runs each job at once and then at intervals, until it is stopped. A job never overlaps with itself. */
export class Scheduler {
  private readonly stopping = new AbortController();
  private readonly loops: Promise<void>[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly log: Pick<Log, 'warn'>,
  ) {
    // Every job listens for the stop.
    setMaxListeners(0, this.stopping.signal);
  }

  /** Returns a function that wakes the job. If the job is running then, it runs once more afterwards. */
  every(ms: number, name: string, job: ScheduledJob): () => void {
    const { signal } = this.stopping;
    let alarm = new AbortController();
    const wake = (): void => alarm.abort();
    const loop = async (): Promise<void> => {
      for (let failures = 0; !signal.aborted;) {
        alarm = new AbortController();
        let pause: number;
        try {
          pause = (await job(signal))?.inMs ?? ms;
          failures = 0;
        } catch (err) {
          this.log.warn({ err }, `Could not ${name}`);
          // A job that was woken still has its work to do, so it is tried again before its next turn.
          pause = Math.min(ms, SECOND * 2 ** failures++);
        }
        // SQLite answers without a turn of the event loop, so even a woken job lets requests in first.
        await (alarm.signal.aborted
          ? new Promise(setImmediate)
          : this.clock.sleep(pause, alarm.signal));
      }
    };
    signal.addEventListener('abort', wake);
    this.loops.push(loop());
    return wake;
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.loops);
  }
}
