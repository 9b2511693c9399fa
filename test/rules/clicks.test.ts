import assert from 'node:assert/strict';
import { judgeClick, replaceJobs } from '../../src/rules/clicks.js';
import { answersToShow, checkAnswer } from '../../src/rules/questions.js';
import { MINUTE, SECOND } from '../../src/runtime/clock.js';
import { NOW } from '../support/plain-hook.js';

describe('the rule against repeated clicks', () => {
  const click = { id: 'new', requestKey: 'request', contentKey: 'ada' };
  const earlier = {
    id: 'old',
    requestKey: 'other',
    contentKey: 'bob',
    outcome: 'succeeded',
    finishedAt: NOW - SECOND,
  };

  for (const [when, changes, singleUse, kind] of [
    ['another person has pressed', {}, false, 'new'],
    ['the write is repeated', { ...click, outcome: 'running' }, true, 'own'],
    ['Teams sends it again', { requestKey: 'request', finishedAt: 0 }, false, 'retry'],
    ['the same person has just pressed', { contentKey: 'ada' }, false, 'double'],
    ['their call is still running', { contentKey: 'ada', finishedAt: null }, false, 'double'],
    ['they pressed a minute ago', { contentKey: 'ada', finishedAt: NOW - MINUTE }, false, 'new'],
    [
      'the clock has been set back since',
      { contentKey: 'ada', finishedAt: NOW + MINUTE },
      false,
      'new',
    ],
    ['their last press was refused', { contentKey: 'ada', outcome: 'refused' }, true, 'new'],
    ['a single-use button has worked', {}, true, 'spent'],
    ['a single-use button may have worked', { outcome: 'unknown' }, true, 'spent'],
    ['a single-use button has failed', { outcome: 'failed' }, true, 'new'],
  ]) {
    it(`says “${kind}” when ${when}`, () => {
      assert.equal(
        judgeClick(click, [{ ...earlier, ...changes }], { singleUse, now: NOW }).kind,
        kind,
      );
    });
  }
});

describe('a button’s new card', () => {
  it('replaces each copy once, and queues behind a copy that is not in Teams yet', () => {
    const cards = [
      { lane: 'own', cardId: 'a' },
      { lane: 'shown', cardId: 'b' },
      { lane: 'slow', cardId: 'c', isWaiting: true },
    ];
    const jobs = replaceJobs(
      { conversationId: 'own;messageid=1' },
      { lane: 'own', cardId: 'a' },
      cards,
      {},
    );
    assert.deepEqual(
      jobs.map(({ cardId, urgent, mode }) => [cardId, urgent, mode]),
      [
        ['a', true, undefined],
        ['b', true, 'edit-only'],
        ['c', false, 'edit-only'],
      ],
    );
  });
});

describe('a question', () => {
  const first = { action: 'Yes', user: { name: 'Ada' } };
  const check =
    (closes, totals, expiresAt = NOW + 1) =>
    () =>
      checkAnswer(
        first,
        { callback: { closes }, expiresAt },
        { count: 1, bytes: 0, ...totals },
        NOW,
      );

  it('takes only its first answer, while another card takes many', () => {
    assert.throws(check(true, { first }), /Ada has already answered “Yes”/);
    assert.doesNotThrow(check(true, { count: 0 }));
    assert.doesNotThrow(check(false, { first }));
  });

  it('takes no answer that is late, or beyond the limits', () => {
    assert.throws(check(false, {}, NOW), /expired/);
    assert.throws(check(false, { count: 500 }), /all the answers/);
    assert.throws(check(false, { bytes: 1024 * 1024 }), /all the answers/);
  });

  it('closes at its first answer or its timeout, even if the clock is then set back', () => {
    const isClosed = (lines, timing) =>
      answersToShow({ lines, earlier: 0 }, { closesAt: NOW + 1, now: NOW, ...timing }).isClosed;
    assert.equal(isClosed([], {}), false);
    assert.equal(isClosed(['Ada'], {}), true);
    assert.equal(isClosed([], { now: NOW + 1 }), true);
    assert.equal(isClosed([], { timedOut: true }), true);
    assert.equal(isClosed(['Ada'], { closesAt: undefined }), false);
  });
});
