import assert from 'node:assert/strict';
import fc from 'fast-check';
import JSON5 from 'json5';
import { fillBody } from '../../src/actions/fill-body.js';

const typed = fc
  .array(
    fc.constantFrom(
      '"',
      "'",
      '\\',
      '\n',
      '$&',
      '$1',
      '{{b.value}}',
      '&',
      '=',
      '+',
      '%',
      '😀',
      'x',
      '}',
    ),
  )
  .map((pieces) => pieces.join(''));
const fill = (body, type, a) =>
  fillBody(
    body,
    type,
    new Map([
      ['a', a],
      ['b', 'B'],
    ]),
  );

describe('filling a button’s body', () => {
  it('keeps whatever is typed as text, in JSON and in a form', () => {
    fc.assert(
      fc.property(typed, (a) => {
        assert.deepEqual(
          JSON.parse(fill('{"it\'s \\"":"{{A.value}}","b":"{{b.value}}"}', 'application/json', a)),
          { 'it\'s "': a, b: 'B' },
        );
        assert.deepEqual(JSON.parse(fill('{"a":{{a.value}}}', 'application/json', a)), { a });
        assert.deepEqual(JSON5.parse(fill("{'a':'{{a.value}}'}", 'application/json', a)), { a });
        assert.deepEqual(
          [...new URLSearchParams(fill('a={{a.value}}', 'application/x-www-form-urlencoded', a))],
          [['a', a]],
        );
      }),
      { seed: 4 },
    );
  });

  it('leaves a number unquoted, and an unknown id in place', () => {
    assert.equal(
      fill('{"a":{{a.value}},"c":"{{c.value}}"}', 'application/json', '12'),
      '{"a":12,"c":"{{c.value}}"}',
    );
  });
});
