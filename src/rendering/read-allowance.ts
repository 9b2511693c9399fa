/** What an ordinary read takes at most, in milliseconds. */
const FREE = 0.5;
/** Enough to absorb a pause of the collector that falls into a read. */
const MAX_DEBT = 50;
/** The share of the main thread that one hook's slow reads may take in the long run. */
const SHARE = 0.02;

/**
 * Small payloads are read on the main thread, but size is no sure bound on time: 2 KB of wide table
 * take a tenth of a second. A hook whose reads prove slow has them done in a worker for a while.
 */
export class ReadAllowance {
  /** By hook: when its debt will have been paid off. */
  private readonly paidOffAt = new Map<string, number>();

  allows(hookId: string): boolean {
    return ((this.paidOffAt.get(hookId) ?? 0) - performance.now()) * SHARE < MAX_DEBT;
  }

  charge<Result>(hookId: string, read: () => Result): Result {
    const start = performance.now();
    try {
      return read();
    } finally {
      const debt = performance.now() - start - FREE;
      const from = Math.max(start, this.paidOffAt.get(hookId) ?? 0);
      if (debt > 0) this.paidOffAt.set(hookId, from + debt / SHARE);
    }
  }
}
