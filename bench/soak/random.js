import { createHash } from 'node:crypto';

/** Numbers in [0, 1). Each purpose has a series of its own, so that timing cannot mix them up. */
export function seededRandom(seed, purpose) {
  let count = 0;
  return () =>
    createHash('sha256').update(`${seed} ${purpose} ${count++}`).digest().readUInt32BE() / 2 ** 32;
}
