import { setTimeout } from 'node:timers/promises';

/** Polls until `probe` gives something truthy without throwing. */
export async function eventually(probe, timeoutMs = 15_000) {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    let failure = new Error(`Never came true: ${probe}`);
    try {
      const result = await probe();
      if (result) return result;
    } catch (error) {
      failure = error;
    }
    if (Date.now() > deadline) throw failure;
    await setTimeout(10);
  }
}
