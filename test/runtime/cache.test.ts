import assert from 'node:assert/strict';
import { Cache } from '../../src/runtime/cache.js';
import { HOUR, MINUTE } from '../../src/runtime/clock.js';
import { clock } from '../support/clock.js';

describe('a cache', () => {
  it('keeps an entry for its lifetime, whatever the wall clock does', () => {
    const cache = new Cache<string>(10, { lifetime: MINUTE, clock });
    cache.set('key', 'value');
    clock.set(clock.now() + HOUR);
    clock.advance(MINUTE - 1);
    assert.equal(cache.get('key'), 'value');
    clock.set(clock.now() - 2 * HOUR);
    clock.advance(1);
    assert.equal(cache.get('key'), undefined);
  });

  it('shares a pending promise, and forgets a rejected one', async () => {
    const cache = new Cache<Promise<string>>(10);
    const failing = cache.getOrCreate('key', () => Promise.reject(new Error('Away')));
    assert.equal(cache.getOrCreate('key', assert.fail), failing);
    await assert.rejects(failing);
    assert.equal(await cache.getOrCreate('key', async () => 'back'), 'back');
  });
});
