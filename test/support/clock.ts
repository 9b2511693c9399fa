import { systemClock } from '../../src/runtime/clock.js';

/** Real time that a test can also push forward. */
export class TestClock {
  private offset = 0;
  private jumped = new AbortController();

  now = () => Date.now() + this.offset;

  async sleep(ms, signal?) {
    const end = this.now() + ms;
    do {
      await systemClock.sleep(
        end - this.now(),
        AbortSignal.any([this.jumped.signal, signal ?? []].flat()),
      );
    } while (this.now() < end && !signal?.aborted);
  }

  advance(ms) {
    this.offset += ms;
    const jumped = this.jumped;
    this.jumped = new AbortController();
    jumped.abort();
  }
}
