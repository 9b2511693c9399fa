import assert from 'node:assert/strict';
import { keyIn } from '../../src/model/lane.js';
import { fallbackJob } from '../../src/rules/fallback.js';
import { planPost } from '../../src/rules/fan-out.js';
import { muteSummary } from '../../src/rules/mute-summary.js';
import { applyRoutes } from '../../src/rules/routing.js';
import { NOW, plainHook } from '../support/plain-hook.js';

const POST = {
  type: 'post',
  kind: 'post',
  hookId: 'hook',
  lane: 'own',
  summary: 'Up',
  payload: '{}',
};

function plan({ routes = [], key, version, isMuted = false, history = {} }) {
  const routing = applyRoutes(plainHook({ rules: { routes } }), new Map([['team', 'db']]));
  const historyOf = (named) => ({ ...named, lanes: [], version: null, ...history });
  return planPost({ job: { ...POST, key }, routing, isMuted, version }, { historyOf, now: NOW });
}
const lanesOf = ({ jobs }) =>
  jobs.map(({ lane, mode, drop }) => drop?.reason ?? [lane, mode].join(' ').trim());

describe('the plan for a post', () => {
  it('has a copy for each lane of the first route that matches', () => {
    const routes = [
      { when: { team: 'web' }, drop: true },
      { when: { team: 'd*' }, channels: ['own', 'other'] },
    ];
    const { id, jobs } = plan({ routes, key: 'k' });
    assert.deepEqual(
      jobs.map(({ lane, key, postId, matched }) => [lane, key, postId, matched]),
      [
        ['own', 'k', id, [1]],
        ['other', keyIn('other', 'own', 'k'), id, [1]],
      ],
    );
    assert.deepEqual(lanesOf(plan({})), ['own']);
  });

  it('follows its key to the lanes that have its cards, even past a route that drops it', () => {
    const routes = [{ drop: true }];
    assert.deepEqual(lanesOf(plan({ routes })), ['route']);
    assert.deepEqual(lanesOf(plan({ routes, key: 'k', history: { lanes: ['other'] } })), ['other']);
  });

  it('only edits existing cards during a mute, and counts what would have been shown', () => {
    const muted = plan({ isMuted: true });
    assert.deepEqual([lanesOf(muted), muted.isKeptBack], [['mute'], true]);
    assert.equal(plan({ isMuted: true, routes: [{ drop: true }] }).isKeptBack, false);
    assert.deepEqual(lanesOf(plan({ isMuted: true, key: 'k', history: { lanes: ['own'] } })), [
      'own quiet-edit',
    ]);
  });

  it('drops an event that is older than the one on its card', () => {
    const history = { lanes: ['own'], version: 5 };
    assert.deepEqual(lanesOf(plan({ key: 'k', version: 4, history })), ['late']);
    assert.equal(plan({ key: 'k', version: 6, history }).histories[0].version, 6);
  });
});

describe('a mute’s summary', () => {
  it('lists the commonest posts first, and what still fires', () => {
    const report = { keptBack: 3, summaries: ['Rare', 'Often', 'Often'], firing: ['Disk'] };
    const { lane, payload } = muteSummary(plainHook(), report);
    assert.equal(lane, 'own');
    assert.match(payload, /3 posts were kept back.*2 × Often.*1 × Rare.*Still firing.*Disk/);
  });
});

describe('the fallback for a refused personal chat', () => {
  const address = { memberOf: 'own', person: 'ada' };
  const refused = {
    ...POST,
    id: 'copy',
    postId: 'post',
    createdAt: 7,
    payload: '{"text":"Whole"}',
  };

  it('mentions the person in the channel, and repeats no card that is there', () => {
    const alone = fallbackJob(refused, address, []);
    assert.deepEqual(
      [alone.lane, alone.mention, alone.standsFor, alone.payload],
      ['own', ['ada'], 'post', refused.payload],
    );
    assert.doesNotMatch(fallbackJob(refused, address, ['own']).payload, /Whole/);
  });

  it('edits the channel’s card if the post has a key', () => {
    const job = fallbackJob({ ...refused, key: keyIn('chat', 'own', 'k') }, address, ['own']);
    assert.deepEqual([job.key, job.payload], ['k', refused.payload]);
  });
});
