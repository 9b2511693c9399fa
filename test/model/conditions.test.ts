import assert from 'node:assert/strict';
import fc from 'fast-check';
import { mismatchFinder } from '../../src/model/conditions.js';
import { labelsOf } from '../../src/model/labels.js';

const holds = (patterns, value) =>
  mismatchFinder([{ when: { Env: patterns } }], labelsOf([['ENV', value]]))(0) === undefined;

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

  it('gives the same answer in a list of routes as it does alone', () => {
    const name = fc.constantFrom('env', 'ENV', 'team');
    const when = fc.dictionary(name, fc.constantFrom('a', 'b', '!a', 'a*', ['a', 'b']));
    const routes = fc.array(fc.record({ when }, { requiredKeys: [] }));
    const given = fc.dictionary(name, fc.constantFrom('a', 'B', 'ab'));
    const agrees = (list, values) => {
      const labels = labelsOf(Object.entries(values));
      const mismatchOf = mismatchFinder(list, labels);
      assert.deepEqual(
        list.map((_, index) => mismatchOf(index)),
        list.map((route) => mismatchFinder([route], labels)(0)),
      );
    };
    fc.assert(fc.property(routes, given, agrees), { seed: 20, numRuns: 300 });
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
