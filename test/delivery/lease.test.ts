import assert from 'node:assert/strict';
import { Lease } from '../../src/delivery/lease.js';
import { HOUR, SECOND } from '../../src/runtime/clock.js';
import { LEASE_LIFETIME } from '../../src/store/queue/replicas.js';
import { clock } from '../support/clock.js';

describe('a lease', () => {
  let lease, storedUntil, isHeld;
  beforeEach(async () => {
    lease = new Lease({ keepAlive: async (_, until) => (storedUntil = until) } as never, clock);
    await lease.renew();
    isHeld = lease.watch();
  });

  for (const [event, step] of [
    ['a suspend that the monotonic clock did not count', HOUR],
    ['the clock is set far back', -HOUR],
  ] as const) {
    it(`lapses and is renewed at once after ${event}`, async () => {
      clock.set(clock.now() + step);
      assert.ok(!isHeld());
      await lease.renew();
      assert.equal(storedUntil, clock.now() + LEASE_LIFETIME);
      assert.ok(!isHeld());
    });
  }

  it('survives a small step back, but lasts no longer for it', () => {
    clock.set(clock.now() - 10 * SECOND);
    assert.ok(isHeld());
    clock.advance(LEASE_LIFETIME);
    assert.ok(!isHeld());
  });
});
