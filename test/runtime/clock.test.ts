import assert from 'node:assert/strict';
import { HOUR, isRecent, latestPlausibleTime, MINUTE, SECOND } from '../../src/runtime/clock.js';

describe('a stored time', () => {
  const now = Date.UTC(2030, 0, 1);

  it('may be 5 s ahead, unless another tolerance is given', () => {
    assert.equal(latestPlausibleTime(now), now + 5 * SECOND);
    assert.equal(latestPlausibleTime(now, MINUTE), now + MINUTE);
  });

  it('is recent until its span has passed', () => {
    assert.ok(isRecent(now - MINUTE + 1, MINUTE, now));
    assert.ok(!isRecent(now - MINUTE, MINUTE, now));
  });

  it('is recent when a replica’s clock is ahead, but not after the clock is set back', () => {
    assert.ok(isRecent(now + SECOND, MINUTE, now));
    for (const ahead of [MINUTE, HOUR, Infinity]) assert.ok(!isRecent(now + ahead, MINUTE, now));
  });
});
