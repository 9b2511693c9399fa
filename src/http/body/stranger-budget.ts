import { MEGABYTE } from '../../runtime/limits.js';
import { busy, type Claim } from './claim.js';

const BYTES = 16 * MEGABYTE;

/**
 * Room for the bodies of callers who have proved nothing yet. They cannot be told apart, so none
 * may reserve room or wait for it: the oldest unfinished body makes way. A real one arrives in
 * moments, and is never the oldest.
 */
export class StrangerBudget {
  /** Oldest first. */
  private readonly unfinished = new Set<Claim>();
  private free = BYTES;

  claim(): Claim {
    let held = 0;
    const hold = (bytes: number): void => {
      this.free += held - bytes;
      held = bytes;
    };
    const claim: Claim = {
      cover: (needed) => {
        if (needed <= held) return undefined;
        this.makeRoom(needed - held, claim);
        this.unfinished.add(claim);
        hold(needed);
        return undefined;
      },
      settle: (bytes) => {
        this.unfinished.delete(claim);
        hold(Math.min(held, bytes));
      },
      release: () => claim.settle(0),
    };
    return claim;
  }

  private makeRoom(bytes: number, asking: Claim): void {
    while (bytes > this.free) {
      const [oldest = asking] = this.unfinished;
      if (oldest === asking) throw busy();
      oldest.release();
      oldest.onEvicted?.();
    }
  }
}
