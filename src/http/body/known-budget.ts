import { SECOND } from '../../runtime/clock.js';
import { SOCKET_READ_BYTES, MEGABYTE } from '../../runtime/limits.js';
import { busy, type Claim } from './claim.js';
import { Shares } from './shares.js';

/** Modest, since parsing and storing keep about four copies of each body. */
const BYTES = 32 * MEGABYTE;
/** For what waiting requests have sent already. One owner's share is about 500 of them. */
const WAITING_BYTES = 96 * MEGABYTE;
export const MAX_WAIT = 15 * SECOND;

/** Takes the room that it waits for, if it can. */
type Waiter = () => boolean;

/**
 * Room for the bodies of hooks and API callers, each of which has a share. A request reserves all
 * that it expects, so that it can finish; until it can, it waits with its socket unread.
 */
export class KnownBudget {
  private readonly room = new Shares(BYTES);
  private readonly waitingRoom = new Shares(WAITING_BYTES);
  private readonly queues = new Map<string, Waiter[]>();

  claim(owner: string): Claim {
    let account = '';
    let held = 0;
    const settle = (bytes: number): void => {
      if (bytes >= held) return;
      this.room.giveBack(account, held - bytes);
      held = bytes;
      this.wake();
    };
    const cover = (_needed: number, expected: number): Promise<void> | undefined => {
      if (expected <= held) return undefined;
      // Nobody waits while holding room, so half-read bodies cannot block each other.
      const carried = held;
      this.room.giveBack(account, carried);
      held = 0;
      // A small post does not queue behind its owner's large ones.
      account = `${expected > SOCKET_READ_BYTES ? 'large' : 'small'} ${owner}`;
      const take: Waiter = () => {
        if (this.room.take(account, expected)) held = expected;
        return held > 0;
      };
      const waiting =
        !this.queues.has(account) && take() ? undefined : this.wait(account, carried, take);
      if (carried > 0) this.wake();
      return waiting;
    };
    return { cover, settle, release: () => settle(0) };
  }

  private wait(account: string, carried: number, take: Waiter): Promise<void> {
    const weight = carried + SOCKET_READ_BYTES;
    if (!this.waitingRoom.take(account, weight)) return Promise.reject(busy());
    const queue = this.queues.get(account) ?? [];
    this.queues.set(account, queue);
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        clearTimeout(timer);
        this.waitingRoom.giveBack(account, weight);
        queue.splice(queue.indexOf(waiter), 1);
        // To the back, so that accounts take turns when room is scarce.
        this.queues.delete(account);
        if (queue.length > 0) this.queues.set(account, queue);
      };
      const waiter: Waiter = () => {
        if (!take()) return false;
        leave();
        resolve();
        return true;
      };
      const timer = setTimeout(() => {
        leave();
        reject(busy());
        this.wake();
      }, MAX_WAIT);
      // What is bulky already goes first, or such bodies would fill the waiting room.
      if (carried >= SOCKET_READ_BYTES) queue.unshift(waiter);
      else queue.push(waiter);
    });
  }

  /** A queue that is served moves to the map's end, where this loop meets it again. */
  private wake(): void {
    for (const queue of this.queues.values()) queue[0]?.();
  }
}
