import fc from 'fast-check';
import { mutationsOf } from './mutations.js';
import { SAMPLES } from './samples.js';
import { checkWholePath, LIMITS } from './whole-path.js';

describe('the whole path, with a field made huge, empty, of another type or deep', () => {
  for (const [name, payload] of Object.entries(SAMPLES)) {
    it(`fits or refuses ${name}`, () => {
      const cases = fc.tuple(fc.constantFrom(...mutationsOf(payload)), fc.constantFrom(...LIMITS));
      for (const [mutation, limit] of fc.sample(cases, { seed: 10, numRuns: 60, unbiased: true })) {
        try {
          checkWholePath(mutation.body(), limit);
        } catch (cause) {
          throw new Error(`It failed on ${mutation.name}, within ${limit.bytes}.`, { cause });
        }
      }
    });
  }
});
