export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** How far the wall clocks of two replicas may differ. */
export const CLOCK_SKEW = 5 * SECOND;

export interface Clock {
  /** The wall clock, for times that are stored or shown. An admin or NTP may set it back. */
  now(): number;
  /** For durations inside this process. It never goes back, but may not count a suspend. */
  monotonic(): number;
  /** Resolves after `ms`, or as soon as `signal` aborts. */
  sleep(ms: number, signal?: AbortSignal): Promise<void>;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  monotonic: () => performance.now(),
  sleep: (ms, signal) =>
    new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      const timer = setTimeout(wake, signal?.aborted ? 0 : ms);
      signal?.addEventListener('abort', wake);
    }),
};

/**
 * Calls `fire` once `ms` have passed on `clock`, unless the returned function is called first.
 * It never reads `clock.now()`, so setting the wall clock neither shortens nor extends the wait.
 */
export function startTimer(clock: Clock, ms: number, fire: () => void): () => void {
  // Every outbound call starts and cancels a timer, and an aborted signal costs far more than one.
  if (clock.sleep === systemClock.sleep) {
    const timer = setTimeout(fire, ms);
    return () => clearTimeout(timer);
  }
  const cancelled = new AbortController();
  void clock.sleep(ms, cancelled.signal).then(() => {
    if (!cancelled.signal.aborted) fire();
  });
  return () => cancelled.abort();
}

/**
 * The latest stored time to believe, for use in code or as a bound in SQL. A later time was stored
 * before the clock was set back. `tolerance` allows for a replica whose clock runs ahead.
 */
export function latestPlausibleTime(now: number, tolerance = CLOCK_SKEW): number {
  return now + tolerance;
}

/** Whether a stored time is less than `span` ago. A time less than `span` ahead counts too. */
export function isRecent(time: number, span: number, now: number): boolean {
  return time > now - span && time < latestPlausibleTime(now, span);
}

export const LATE = Symbol('late');

/** Resolves when the time is up. Race it against the work that it limits. */
export type Deadline = Promise<typeof LATE>;

/** Runs `work` with a deadline `ms` from now, and cancels the deadline's timer afterwards. */
export async function withDeadline<Result>(
  ms: number,
  work: (deadline: Deadline) => Promise<Result>,
  clock: Clock,
): Promise<Result> {
  let cancel: (() => void) | undefined;
  const deadline: Deadline = new Promise((resolve) => {
    cancel = startTimer(clock, Math.max(0, ms), () => resolve(LATE));
  });
  try {
    return await work(deadline);
  } finally {
    cancel?.();
  }
}

/** The result of `work`, or `LATE` once `ms` have passed. The work is not cancelled. */
export function within<Result>(
  ms: number,
  work: Promise<Result>,
  clock: Clock = systemClock,
): Promise<Result | typeof LATE> {
  return withDeadline(ms, (deadline) => Promise.race([work, deadline]), clock);
}

/** A length of time in its two largest units, such as "1 h 30 min". */
export function showSpan(ms: number): string {
  const units = [
    [Math.floor(ms / DAY), 'd'],
    [Math.floor((ms % DAY) / HOUR), 'h'],
    [Math.floor((ms % HOUR) / MINUTE), 'min'],
    [Math.floor((ms % MINUTE) / SECOND), 's'],
  ] as const;
  const first = units.findIndex(([count]) => count > 0);
  const shown = first === -1 ? [] : units.slice(first, first + 2).filter(([count]) => count > 0);
  return shown.flat().join(' ') || '0 s';
}
