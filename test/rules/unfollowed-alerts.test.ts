import assert from 'node:assert/strict';
import { readPost } from '../../src/formats/read-post.js';
import { nextAlert } from '../../src/rules/alerts/alert-life.js';
import { largeGroup } from '../support/large-groups.js';

const NOW = Date.parse('2026-01-02T00:00:00Z');

/** What the thread is told when the second post follows the first. */
function newsBetween(...payloads): string[] {
  let alert = { id: 'a', news: [], escalations: [], updatedAt: NOW, toldAt: NOW };
  let ranks = new Map();
  for (const payload of payloads) {
    const post = readPost(payload);
    const report = { ...post.alert, group: post.group() };
    const members = report.group.members.map((member) => ({
      ...member,
      membership: ranks.get(member.fingerprint),
    }));
    const event = {
      type: 'report',
      post: { report, summary: post.summary, mayRemind: true },
      members,
      parts: [],
    };
    ({ alert } = nextAlert({ ...alert, news: [] }, event, NOW));
    ranks = new Map(members.map(({ fingerprint, rank }) => [fingerprint, { alertId: 'a', rank }]));
  }
  return alert.news.map(({ text }) => text);
}

describe('a group with more alerts than are followed', () => {
  const recovering = (count, last = {}) =>
    largeGroup(count, (index) =>
      index < 150 ? { status: 'resolved' } : index === 1010 ? last : {},
    );

  it('announces none of its old alerts when others resolve', () => {
    assert.deepEqual(newsBetween(largeGroup(1010), recovering(1010)), []);
  });

  it('announces one that is newer or worse than all that were not followed', () => {
    const newer = recovering(1011, { startsAt: '2026-01-01T00:05:00Z' });
    assert.deepEqual(newsBetween(largeGroup(1010), newer), [
      '🔥 Now firing: DiskFull on host-1010 (warning)',
    ]);
    assert.deepEqual(newsBetween(largeGroup(1010), recovering(1011, { severity: 'critical' })), [
      '🔥 Now firing: DiskFull on host-1010 (critical)',
    ]);
  });
});
