import { SECOND, type Clock } from '../../runtime/clock.js';

/** Repeats a write through a short outage of the store, for as long as `keepTrying` says. */
export async function retryWrite(
  write: () => Promise<void>,
  keepTrying: () => boolean,
  clock: Clock,
): Promise<void> {
  for (;;) {
    try {
      await write();
      return;
    } catch (error) {
      if (!keepTrying()) throw error;
      await clock.sleep(SECOND / 4);
    }
  }
}
