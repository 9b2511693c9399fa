import assert from 'node:assert/strict';
import { performance } from 'node:perf_hooks';
import sinon from 'sinon';
import { Load } from '../../src/runtime/load.js';
import { onCleanup } from '../support/cleanup.js';

describe('the load on the main thread', () => {
  let load, total;
  beforeEach(() => {
    total = { active: 0, idle: 0 };
    const stubs = sinon.createSandbox();
    onCleanup(() => stubs.restore());
    stubs.stub(performance, 'now').callsFake(() => total.active + total.idle);
    stubs.stub(performance, 'eventLoopUtilization').callsFake((since = { active: 0, idle: 0 }) => {
      const [active, idle] = [total.active - since.active, total.idle - since.idle];
      return { active, idle, utilization: active / (active + idle) };
    });
    load = new Load();
  });

  /** Lets time pass while the thread works for `share` of it, and commits `posts` every 10 ms. */
  function pass(ms, { share = 0, posts = 0 } = {}) {
    for (let passed = 0; passed < ms; passed += 10) {
      total.active += 10 * share;
      total.idle += 10 * (1 - share);
      if (posts > 0) load.noteCommit(posts);
    }
    return load.isBusy();
  }

  for (const [what, work, isBusy] of [
    ['a thread that nearly always works', { share: 0.9 }, true],
    ['a crowd of senders that takes half of the time', { share: 0.5, posts: 16 }, true],
    ['one sender that takes half of the time', { share: 0.5, posts: 1 }, false],
    ['a crowd that mostly waits for a distant database', { share: 0.1, posts: 16 }, false],
  ])
    it(`is ${isBusy ? 'high' : 'low'} with ${what}`, () => assert.equal(pass(1000, work), isBusy));

  it('rises at the start of a flood, however long the calm was, and falls after it', () => {
    pass(60_000);
    assert.equal(pass(100, { share: 0.5, posts: 16 }), true);
    assert.equal(pass(500), false);
  });
});
