import assert from 'node:assert/strict';
import { parse } from 'dotenv';
import { withValues } from '../../src/setup/env-file.js';

describe('writing .env', () => {
  it('reads back each value as it was given', () => {
    for (const A of ['a/b@c$d#e%f', '$&', ' a ', "it's", `'"$#`, 'a\\nb', 'a\\', '"a"', '`a`', 'é'])
      assert.deepEqual(parse(withValues('A=\nB=1', { A, C: A })), { A, B: '1', C: A });
  });

  it('quotes as Docker needs: not at all if it can, and else so that $ stays', () => {
    assert.equal(withValues('', { A: 'a+/~=', B: 'a$b#' }), "A=a+/~=\nB='a$b#'\n");
  });

  it('keeps comments, line ends and other values, even one that looks like the setting', () => {
    assert.equal(withValues('# A=0\r\nA=\r\n', { A: '1', B: '2' }), '# A=0\r\nA=1\r\nB=2\r\n');
    assert.deepEqual(parse(withValues('K="x\nA=0\n"', { A: '1' })), { K: 'x\nA=0\n', A: '1' });
  });

  it('refuses a value that it cannot hold, without showing it', () => {
    assert.throws(() => withValues('', { A: '\'#"#`#' }), {
      message: 'A has a mix of quotes that .env cannot hold.',
    });
  });
});
