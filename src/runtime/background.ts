import type { Log } from './log.js';

/** Work that outlives the request that started it, so that shutdown can wait for it. */
export class Background {
  private readonly running = new Set<Promise<unknown>>();

  constructor(private readonly log: Log) {}

  run(work: Promise<unknown>): void {
    const tracked = work
      .catch((err: unknown) => this.log.error({ err }, 'Background work failed'))
      .finally(() => this.running.delete(tracked));
    this.running.add(tracked);
  }

  async settled(): Promise<void> {
    while (this.running.size > 0) await Promise.all(this.running);
  }
}
