import { clearTimeout, setTimeout } from 'node:timers';
import { forgetWork, idle } from './idle.js';

/**
 * Time that stands still while anything in this process is working, and then skips to the end of
 * the earliest sleep. A test therefore sees the same times on a slow machine as on a fast one, and
 * waits a minute in a few milliseconds.
 */
export class VirtualClock {
  /** The shortest skip. A longer one wakes sleepers late and together, which is cheaper. */
  resolution = 0;
  /** Sleeps are measured against this, as real timers are: it never goes back. */
  #elapsed = 0;
  #start = Date.now();
  #sleepers = new Set();
  #isRunning = false;
  #hasEnded = false;
  /** Set while the clock follows real time. */
  #real;

  now = () => this.#start + this.monotonic();

  monotonic = () =>
    this.#elapsed + (this.#real ? Math.floor(performance.now() - this.#real.since) : 0);

  sleep = (ms, signal?) =>
    new Promise((resolve) => {
      const sleeper = {
        // Like a real timer, a sleep always lets some time pass.
        until: this.monotonic() + (signal?.aborted ? 0 : Math.max(1, Math.ceil(ms))),
        wake: () => {
          this.#sleepers.delete(sleeper);
          signal?.removeEventListener('abort', sleeper.wake);
          resolve();
        },
      };
      if (signal?.aborted) return void setImmediate(resolve);
      signal?.addEventListener('abort', sleeper.wake);
      this.#sleepers.add(sleeper);
      this.#drive();
    });

  /** Jumps ahead at once, as when a machine is resumed. Every sleep that is now over ends. */
  advance(ms) {
    this.#elapsed += ms;
    this.#wakeDue();
  }

  /** Sets the time of day, as an admin or NTP does. Sleeps under way keep their length. */
  set(time) {
    this.#start = time - this.monotonic();
  }

  /**
   * Makes this clock run at real speed, for a test that waits for another process or a real timer.
   * Returns a release function. The clock skips idle time again once every caller has released it.
   */
  followRealTime() {
    const real = (this.#real ??= { since: performance.now(), callers: 0 });
    real.callers++;
    this.#drive();
    return () => {
      if (--real.callers > 0) return;
      clearTimeout(real.timer);
      this.#elapsed = this.monotonic();
      this.#real = undefined;
      this.#drive();
    };
  }

  /** Stops time for good, so that whatever a failed test left running falls asleep and stays so. */
  end() {
    this.#hasEnded = true;
    clearTimeout(this.#real?.timer);
    this.#sleepers.clear();
  }

  #untilNextWake() {
    let next = Infinity;
    for (const { until } of this.#sleepers) next = Math.min(next, until);
    return next - this.monotonic();
  }

  #wakeDue() {
    const now = this.monotonic();
    const due = [...this.#sleepers].filter(({ until }) => until <= now);
    for (const { wake } of due.sort((a, b) => a.until - b.until)) wake();
    this.#drive();
  }

  #drive() {
    if (this.#hasEnded || this.#sleepers.size === 0) return;
    if (this.#real) {
      clearTimeout(this.#real.timer);
      this.#real.timer = setTimeout(() => this.#wakeDue(), Math.min(this.#untilNextWake(), 1000));
    } else if (!this.#isRunning) void this.#skipWhenIdle();
  }

  async #skipWhenIdle() {
    this.#isRunning = true;
    await idle();
    this.#isRunning = false;
    if (!this.#hasEnded && !this.#real && this.#sleepers.size > 0)
      this.advance(Math.max(this.resolution, this.#untilNextWake()));
  }
}

/** The running test's clock. Each test gets a new one, which starts at the real time of day. */
export let clock = new VirtualClock();

export function resetClock() {
  clock.end();
  forgetWork();
  clock = new VirtualClock();
}
