import assert from 'node:assert/strict';
import fc from 'fast-check';
import { mismatchFinder } from '../../src/model/conditions.js';
import { labelsOf } from '../../src/model/labels.js';

const holds = (patterns, value) =>
  mismatchFinder(labelsOf([['ENV', value]]))({ Env: patterns }) === undefined;

describe('a route’s condition', () => {
  it('takes lists, wildcards and negations, in any case', () => {
    for (const [patterns, value, expected] of [
      ['Prod', 'pROD', true],
      ['prod', 'production', false],
      [['a', 'prod*'], 'production', true],
      ['!staging', 'prod', true],
      ['!stag*', 'Staging', false],
      ['!staging', undefined, true],
      ['*', undefined, false],
      ['!*', undefined, true],
      [['!a', '!b'], 'b', false],
      [['prod*', '!prod-test'], 'prod-test', false],
      ['a*a', 'a', false],
      ['p.od', 'prod', false],
    ])
      assert.equal(holds(patterns, value), expected, `${patterns} on ${value}`);
  });

  it('agrees with a regular expression on what a wildcard takes', () => {
    const text = (...units) => fc.string({ unit: fc.constantFrom(...units), minLength: 1 });
    const agrees = (pattern, value) =>
      holds(pattern, value) === new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(value);
    fc.assert(fc.property(text('a', 'b', '*'), text('a', 'b'), agrees), {
      seed: 13,
      numRuns: 2000,
    });
  });
});
