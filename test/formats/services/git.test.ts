import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { readPost } from '../../../src/formats/read-post.js';
import { elementsOf, linesOf } from '../../support/cards.js';
import { drawn } from '../../support/drawn.js';
import { assertShort, visibleText } from '../../support/events.js';
import { comment, fromGitHub, fromGitLab, job, pipeline, pull, pushOf } from './git-samples.js';

const EXAMPLES = createRequire(import.meta.url)('@octokit/webhooks-examples');
const labelsOf = (post) => Object.fromEntries(post.labels());
const excerptOf = (body) => linesOf(drawn(comment('created', 1, body)).card).slice(3);

describe('GitHub’s published examples', () => {
  // Nothing in their bodies says which event they are.
  const SHAPELESS =
    /^(github_app_authorization|installation|organization|public|repository|repository_import|team_add)$/;

  for (const { name, examples } of EXAMPLES) {
    it(`${name} is a short card with a link, with its header or without`, () => {
      for (const example of examples) {
        const named = readPost(example, { service: 'github', event: name });
        const bare = readPost(example);
        for (const post of [named, bare]) {
          const [card, ...others] = post.draw({ warn: () => undefined });
          assert.equal(labelsOf(post).format, 'github');
          assert.deepEqual(others, []);
          assertShort(card, name);
          assert.match(card.actions[0].url, /^https?:/);
          if (example.hook) assert.ok(!JSON.stringify(card).includes(example.hook.config.url));
        }
        if (!SHAPELESS.test(name)) assert.deepEqual(labelsOf(bare), labelsOf(named));
      }
    });
  }
});

describe('GitHub’s and GitLab’s events', () => {
  const pushed = (count, fields?) => fromGitHub({ pusher: {}, ...pushOf(count, fields) });
  const merge = (fields) =>
    fromGitLab('merge_request', { object_attributes: { iid: 3, ...fields } });

  it('say who did what', () => {
    const cases = [
      [pushed(1), 'ada pushed 1 commit to main'],
      [pushed(2, { forced: true }), 'ada force-pushed 2 commits to main'],
      [pushed(2, { before: '000' }), 'ada created branch main with 2 commits'],
      [pushed(0, { after: '000' }), 'ada deleted branch main'],
      [
        fromGitLab('tag_push', pushOf(1, { ref: 'refs/tags/v1', before: '0' })),
        'Ada created tag v1',
      ],
      [merge({ action: 'merge', state: 'merged' }), 'Ada merged merge request !3'],
      [merge({ action: 'approval' }), 'Ada approved merge request !3'],
      [
        fromGitLab('issue', { object_attributes: { iid: 3, action: 'close' } }),
        'Ada closed issue #3',
      ],
      [fromGitLab('note', { merge_request: { iid: 3 } }), 'Ada commented on merge request !3'],
      [pipeline('failed', 1), 'Pipeline #31 failed'],
      [job('running'), 'Job unit is running'],
      [
        fromGitLab('deployment', { status: 'success', environment: 'live' }),
        'Deployment to live succeeded',
      ],
      [fromGitLab('release', { action: 'create', tag: 'v1' }), 'Release v1 was created'],
      [fromGitLab('feature_flag', {}), 'Feature flag event from Ada'],
      [fromGitLab('constructor', {}), 'Constructor event from Ada'],
      [fromGitHub({ action: 'closed', milestone: {} }), 'Milestone closed by ada'],
    ];
    for (const [payload, line] of cases) {
      const { card, summary } = drawn(payload);
      assert.equal(summary, line);
      assertShort(card, line);
      assert.match(card.actions[0].url, /^https:\/\/git(hub|lab)\.example\/acme\/shop/);
    }
  });

  it('list the newest commits, and count the rest', () => {
    const text = visibleText(drawn(pushed(300)).card);
    assert.match(text, /300 commits[^]*Change 299\n[^]*Change 295\nand 295 more/);
    const partial = fromGitLab('push', pushOf(2, { total_commits_count: 30 }));
    assert.match(visibleText(drawn(partial).card), /and 28 more/);
  });

  it('are read from a form', () => {
    const payload = pull('opened', 0);
    const form = new URLSearchParams({ payload: JSON.stringify(payload) });
    assert.deepEqual(drawn(String(form)), drawn(payload));
  });

  it('leave other senders’ payloads alone, even under their header', () => {
    const others = [
      { text: 'Built', repository: { full_name: 'a/b' }, sender: { login: 'ada' } },
      { build: 7, result: 'passed' },
      { event_name: 'user_create', plan: 'free' },
      { ref: 'main', commits: [], repository: 'shop' },
    ];
    for (const payload of others)
      assert.doesNotMatch(labelsOf(readPost(payload)).format, /^git/, JSON.stringify(payload));
    for (const service of ['github', 'gitlab'])
      for (const payload of others.slice(0, 2))
        assert.notEqual(labelsOf(readPost(payload, { service, event: 'push' })).format, service);
  });

  it('keep confidential words off the card', () => {
    const issue = { object_attributes: { iid: 1, confidential: true, description: 'Hush' } };
    const note = { event_type: 'confidential_note', object_attributes: { note: 'Hush' } };
    for (const payload of [fromGitLab('issue', issue), fromGitLab('note', note)])
      assert.doesNotMatch(JSON.stringify(drawn(payload)), /Hush/);
  });
});

describe('an event’s card', () => {
  it('leaves a template’s noise out of its excerpt', () => {
    const body = `<!-- ${'Say why. '.repeat(900)} -->\r\n## Why\r\nTotals were off, see \`<!-- x -->\`.\r\n
![shot](https://img.example/a.png)\n## Notes\n_No response_\n## Checklist\n- [x] Tests\r\n- [ ] Docs
<details><summary>Log</summary>Long</details>`;
    assert.deepEqual(excerptOf(body), ['Why', 'Totals were off, see <!-- x -->.']);
    assert.deepEqual(elementsOf(drawn(comment('created', 1, body)).card, 'Image'), []);
  });

  it('cuts its excerpt at a clean place', () => {
    assert.match(excerptOf('A whole sentence is here. '.repeat(99)).join(), /here\. …$/);
    assert.match(excerptOf('longword '.repeat(99)).join(), / longword …$/);
    assert.match(excerptOf(`a${'😀'.repeat(900)}`).join(), /^a(😀)+ …$/u);
    assert.match(excerptOf('- item\n'.repeat(99)).join(), /^(• item,){7}• item …$/);
  });

  it('mentions nobody and stays short, whatever people write', () => {
    const at = '<at>ada@example.com</at>';
    for (const text of [at, `${at} `.repeat(900), `|a|b|\n|-|-|\n${`|${at}|b|\n`.repeat(900)}`]) {
      const people = [{ login: text, name: text }];
      const fields = { title: text, body: text, user: people[0], head: { ref: text } };
      const lists = { assignees: people, labels: people, requested_reviewers: people };
      const commits = Array(9).fill({ message: text });
      for (const payload of [
        pull(text, 0, { ...fields, ...lists }, text),
        fromGitLab('push', pushOf(0, { ref: text, commits })),
      ]) {
        const { card } = drawn(payload);
        assertShort(card, text);
        assert.equal(card.msteams.entities, undefined);
      }
    }
  });
});
