import { setTimeout } from 'node:timers/promises';

/** Polls until `probe` gives something truthy without throwing. */
export async function eventually(probe, timeoutMs = 15_000) {
  const deadline = Date.now() + timeoutMs;
  // Ever less often, since most probes are requests that take time from the work they wait for.
  for (let pauseMs = 10; ; pauseMs = Math.min(pauseMs + 5, 100)) {
    let failure = new Error(`Never came true: ${probe}`);
    try {
      const result = await probe();
      if (result) return result;
    } catch (error) {
      failure = error;
    }
    if (Date.now() > deadline) throw failure;
    await setTimeout(pauseMs);
  }
}
