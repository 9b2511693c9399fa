import assert from 'node:assert/strict';
import { checkHeartbeat } from '../../src/rules/heartbeat.js';
import { expiryTimers, nextNotice, withTrouble } from '../../src/rules/notices/notice-timer.js';
import { DAY, HOUR, MINUTE, SECOND } from '../../src/runtime/clock.js';
import { NOW, plainHook } from '../support/plain-hook.js';

const FAILURES = { count: 2, lane: 'own', error: 'Teams answered 403' };
const due = (hook, troubles, stored = {}, now = NOW) =>
  nextNotice(plainHook(hook), troubles, { failures: FAILURES, ...stored }, now);

describe('a hook’s notice timer', () => {
  it('is due soon after the first trouble, which later ones do not postpone', () => {
    const first = withTrouble('hook', undefined, { failedSince: NOW }, NOW);
    assert.equal(first.dueAt, NOW + SECOND);
    assert.equal(withTrouble('hook', first, { failedSince: NOW + 5 }, NOW + 5), undefined);
    assert.equal(withTrouble('hook', first, { isBehind: true }, NOW + 5).dueAt, first.dueAt);
  });

  it('keeps the first line for each status, in order', () => {
    let timer;
    for (const refusals of [{ b: 'first' }, { a: 'second' }, { b: 'third' }])
      timer = withTrouble('hook', timer, { refusals }, NOW) ?? timer;
    assert.deepEqual(Object.values(timer.data.refusals), ['first', 'second']);
  });

  it('keeps an hour between notices, unless the clock has been set far back', () => {
    const { job, timer } = due({}, { failedSince: NOW });
    assert.match(job.payload, /2 messages failed/);
    const next = withTrouble('hook', timer, { failedSince: NOW + MINUTE }, NOW + MINUTE);
    assert.equal(next.dueAt, NOW + HOUR);
    assert.deepEqual(due({}, next.data, {}, NOW + MINUTE), { timer: next });
    assert.equal(
      withTrouble('hook', timer, { isBehind: true }, NOW - DAY).dueAt,
      NOW - DAY + SECOND,
    );
  });

  it('ends if the hook is removed, or its troubles have passed', () => {
    assert.deepEqual(due({ removed: true }, { failedSince: NOW }), {});
    assert.deepEqual(
      due({}, { failedSince: NOW, expiresAt: NOW + DAY }, { failures: undefined }),
      {},
    );
  });

  it('keeps its troubles while the channel cannot be told', () => {
    const troubles = { failedSince: NOW };
    for (const step of [
      due({ goneReason: 'Deleted.' }, troubles),
      due({ awaitedChannel: 'own' }, troubles),
      due({}, troubles, { hasQueuedNotice: true }),
    ]) {
      assert.deepEqual([step.job, step.timer.data], [undefined, troubles]);
      assert.ok(step.timer.dueAt > NOW);
    }
  });

  it('warns three days before an expiry, and not of one that has passed', () => {
    const dueAts = (at) =>
      expiryTimers('hook', { expiresAt: new Date(at).toISOString() }, NOW).map(
        ({ dueAt }) => dueAt,
      );
    assert.deepEqual(dueAts(NOW + 5 * DAY), [NOW + 2 * DAY]);
    assert.deepEqual(dueAts(NOW), []);
  });
});

describe('a heartbeat’s check', () => {
  const quiet = { watchedSince: 0, heardAt: NOW - 2 * HOUR, silentSince: null, upSince: 0 };
  const check = (state, hook = {}) =>
    checkHeartbeat(
      plainHook({ rules: { expectEverySeconds: 3600 }, ...hook }),
      { ...quiet, ...state },
      NOW,
    );

  it('fires after a whole period in which Hookline was up and the hook was not muted', () => {
    assert.equal(check({}).outage.since, quiet.heardAt);
    assert.deepEqual(check({ heardAt: NOW - MINUTE }), { checkAt: NOW - MINUTE + HOUR });
    assert.deepEqual(check({ upSince: NOW - MINUTE }), { checkAt: NOW - MINUTE + HOUR });
    assert.deepEqual(check({}, { mutedUntil: NOW + HOUR }), { checkAt: NOW + HOUR });
  });

  it('resolves at the next post or when the hook ends, and otherwise sleeps until its expiry', () => {
    const silent = { silentSince: quiet.heardAt };
    assert.match(check({ ...silent, heardAt: NOW }).outage.description, /came after 2 h/);
    assert.match(check(silent, { removed: true }).outage.description, /removed/);
    const rules = { expectEverySeconds: 3600, expiresAt: new Date(NOW + HOUR).toISOString() };
    assert.deepEqual(check(silent, { rules }), { checkAt: NOW + HOUR });
  });
});
