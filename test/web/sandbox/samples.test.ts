import assert from 'node:assert/strict';
import { readPost } from '../../../src/formats/read-post.js';
import { labelsOf } from '../../../src/model/labels.js';
import { samples } from '../../../src/web/sandbox/samples.js';

describe('the sandbox’s samples', () => {
  const all = samples('http://127.0.0.1');

  it('tell of one group that fires, gains a critical alert and resolves', () => {
    const posts = ['fires', 'worsens', 'resolves'].map((step) => readPost(all[`Alert ${step}`]));
    const story = posts.map((post) => {
      const labels = labelsOf(post.labels?.() ?? []);
      assert.equal(labels.get('owner'), 'teammate@example.com');
      assert.equal(post.key, posts[0]?.key);
      return [labels.get('status'), labels.get('severity'), post.group?.().members.length];
    });
    assert.deepEqual(story, [
      ['firing', 'warning', 1],
      ['firing', 'critical', 2],
      ['resolved', 'critical', 2],
    ]);
  });

  it('are drawn without a warning', () => {
    for (const [name, payload] of Object.entries(all)) {
      readPost(payload).draw({
        warn: (warning) => assert.fail(`${name}: ${warning}`),
        wire: () => ({ type: 'Action.Execute' }),
      });
    }
  });
});
