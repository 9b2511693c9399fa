import { SECOND } from '../runtime/clock.js';

/** When a `Retry-After`, in seconds or as a date, allows the next try. */
export function retryTimeOf(header: string | undefined, now: number): number | undefined {
  if (!header) return undefined;
  const seconds = Number(header);
  const time = Number.isNaN(seconds) ? Date.parse(header) : now + seconds * SECOND;
  return Number.isFinite(time) ? time : undefined;
}
