import { setMaxListeners } from 'node:events';
import type { Clock } from './clock.js';
import type { Log } from './log.js';

/** Runs jobs now and then, until it is stopped. One that fails is run again at its next turn. */
export class Scheduler {
  private readonly stopping = new AbortController();
  private readonly loops: Promise<void>[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    // Each job listens while it sleeps.
    setMaxListeners(0, this.stopping.signal);
  }

  every(ms: number, name: string, job: (stopping: AbortSignal) => Promise<void>): void {
    const { signal } = this.stopping;
    const loop = async (): Promise<void> => {
      while (!signal.aborted) {
        await job(signal).catch((err: unknown) => this.log.warn({ err }, `Could not ${name}`));
        await this.clock.sleep(ms, signal);
      }
    };
    this.loops.push(loop());
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.loops);
  }
}
