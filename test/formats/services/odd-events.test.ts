import assert from 'node:assert/strict';
import { readPost } from '../../../src/formats/read-post.js';
import { linesOf } from '../../support/cards.js';
import { drawn } from '../../support/drawn.js';
import { devOps, gridEvent, jiraIssue } from '../../support/service-payloads.js';
import { comment } from './git-samples.js';

const labels = (payload) => Object.fromEntries(readPost(payload).labels());
const shown = (payload) => linesOf(drawn(payload).card).join('\n');

describe('services’ less usual events', () => {
  it('labels an Event Grid failure as one, whatever its data calls it', () => {
    const eventType = 'Microsoft.Resources.ResourceWriteFailure';
    const { event, status } = labels({
      ...gridEvent('1', { status: 'Failed', event: 'x' }),
      eventType,
    });
    assert.deepEqual([event, status], [eventType, 'failure']);
    assert.equal(labels(gridEvent('1', { status: 'Ready' })).status, 'Ready');
  });

  it('masks the key in a connection string', () => {
    const text = shown(gridEvent('1', { storage: 'AccountName=files;AccountKey=private==;x=1' }));
    assert.match(text, /AccountName=files/);
    assert.doesNotMatch(text, /private/);
  });

  it('shows a sender’s own message though a Jira issue comes with it', () => {
    const { issue } = jiraIssue('jira:issue_created', 1);
    const text = 'Overdue';
    for (const own of [
      { message: text },
      { '@type': 'MessageCard', sections: [{ text }] },
      { blocks: [{ type: 'section', text: { type: 'mrkdwn', text } }] },
    ])
      assert.match(shown({ issue, ...own }), /Overdue/);
    assert.equal(labels({ issue }).format, 'jira');
  });

  it('hears the vote of someone with brackets in their name', () => {
    const displayName = 'Ada (Contractor)';
    const pull = { pullRequestId: 1, status: 'active', reviewers: [{ displayName, vote: 10 }] };
    const said = `${displayName} rejected pull request 1 (Keep approved orders)`;
    const { actor, action } = labels(devOps('git.pullrequest.updated', said, pull));
    assert.deepEqual([actor, action], [displayName, 'changes requested']);
  });

  it('follows the last job of a large GitLab pipeline', () => {
    const passed = { name: 'unit', status: 'success', created_at: '2026-01-01 10:00:00 UTC' };
    const pipeline = (status, created_at) => ({
      object_kind: 'pipeline',
      project: { id: 1 },
      object_attributes: { id: 1, status },
      builds: [...Array(150).fill(passed), { name: 'smoke', status, created_at }],
    });
    const failed = pipeline('failed', passed.created_at);
    const retried = pipeline('running', '2026-01-01 11:00:00 UTC');
    assert.match(shown(failed), /smoke/);
    assert.ok(readPost(retried).version > readPost(failed).version);
  });

  it('leaves out all of a folded section that holds another', () => {
    const text = shown(
      comment('created', 1, 'Before\n<details><details>a</details>Folded</details>\nAfter'),
    );
    assert.match(text, /Before[^]*After/);
    assert.doesNotMatch(text, /Folded/);
  });
});
