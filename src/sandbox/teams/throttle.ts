import { HOUR, SECOND } from '../../runtime/clock.js';

// Written out again on purpose: this is the referee of Hookline's pacing, not a part of it.
const PER_CHANNEL = [
  [7, SECOND],
  [8, 2 * SECOND],
  [60, 30 * SECOND],
  [1800, HOUR],
] as const;
const PER_TENANT = [[50, SECOND]] as const;

/** Teams' rate limits, as sliding windows over the times at which requests arrive. */
export class Throttle {
  private readonly tenant: number[] = [];
  private readonly channels = new Map<string, number[]>();

  /** Counts a request and gives 0, or gives the milliseconds until it would be allowed. */
  admit(now: number, writtenRoomId: string | undefined): number {
    const channel = this.channels.get(writtenRoomId ?? '') ?? [];
    const wait = Math.max(
      waitFor(this.tenant, PER_TENANT, now),
      waitFor(channel, PER_CHANNEL, now),
    );
    if (wait > 0) return wait;
    for (const times of [this.tenant, channel]) if (times.push(now) > 1800) times.shift();
    if (writtenRoomId) this.channels.set(writtenRoomId, channel);
    return 0;
  }
}

function waitFor(
  times: number[],
  windows: readonly (readonly [number, number])[],
  now: number,
): number {
  return Math.max(
    0,
    ...windows.map(([limit, span]) => (times.at(-limit) ?? -Infinity) + span - now),
  );
}
