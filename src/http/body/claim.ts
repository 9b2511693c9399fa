import { HooklineError } from '../../runtime/errors.js';

/** The memory that one request may use, until its response is written. */
export interface Claim {
  /**
   * Asks for room for the bytes that are `needed` now, of those `expected` in the end. Gives a
   * promise only if the request must wait, and fails if it cannot have the room.
   */
  cover(needed: number, expected: number): Promise<void> | undefined;
  /** The body has arrived, and no more than `bytes` are kept. */
  settle(bytes: number): void;
  release(): void;
  /** Called if the room is taken back while the body is still arriving. */
  onEvicted?: () => void;
}

export function busy(): HooklineError {
  return new HooklineError('unavailable', 'Too many bodies are arriving at once. Try again.');
}
