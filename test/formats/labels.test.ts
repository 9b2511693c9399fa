import assert from 'node:assert/strict';
import { CardTemplate } from '../../src/cards/template.js';
import { readDesignedPost } from '../../src/formats/custom-template.js';
import type { Post } from '../../src/formats/post.js';
import { readPost } from '../../src/formats/read-post.js';
import { labelsOf } from '../../src/model/labels.js';
import { SAMPLES } from './samples.js';

const labelsIn = (post: Post): Record<string, string> =>
  Object.fromEntries(labelsOf(post.labels?.() ?? []));
const labels = (payload: unknown): Record<string, string> => labelsIn(readPost(payload));

describe('a post’s labels', () => {
  it('are a group’s worst firing severity and what its alerts share', () => {
    const alert = (severity: string, status: string): object => ({
      status,
      labels: { alertname: 'Disk', team: 'db', format: 'ext4', severity },
    });
    const alerts = [alert('info', 'firing'), alert('warning', 'firing'), alert('page', 'resolved')];
    assert.deepEqual(labels({ alerts }), {
      format: 'alertmanager',
      title: 'Disk',
      tone: 'attention',
      status: 'firing',
      severity: 'warning',
      alertname: 'Disk',
      team: 'db',
    });
    const { format, status, severity, tone } = labels({ orgId: 1, status: 'resolved', alerts });
    assert.deepEqual([format, status, severity, tone], ['grafana', 'resolved', 'page', 'good']);
  });

  it('are an Azure alert’s essentials and custom properties', () => {
    const essentials = {
      alertRule: 'Slow',
      severity: 'Sev2',
      monitorCondition: 'Fired',
      alertTargetIDs: ['/subscriptions/s1/resourceGroups/shop/providers/x/sites/checkout'],
    };
    assert.deepEqual(labels({ data: { essentials, customProperties: { Team: 'web' } } }), {
      format: 'azure-monitor',
      title: 'Slow',
      tone: 'warning',
      status: 'firing',
      severity: 'warning',
      resource: 'checkout',
      resourcegroup: 'shop',
      subscription: 's1',
      team: 'web',
    });
  });

  it('are a legacy Grafana alert’s tags', () => {
    const tags = { severity: 'info' };
    assert.deepEqual(labels({ ruleName: 'CPU', state: 'no_data', evalMatches: [], tags }), {
      format: 'grafana',
      title: 'CPU',
      tone: 'accent',
      status: 'firing',
      severity: 'info',
      state: 'no_data',
    });
  });

  it('are a MessageCard’s facts, in plain words', () => {
    const facts = [
      { name: '**Branch:**', value: '[main](https://example.com)' },
      { name: 'Title', value: 'Not the title' },
      { name: 'Password', value: 'hunter2' },
    ];
    const sections = [{ activityTitle: '<b>Build</b> failed', facts }];
    assert.deepEqual(labels({ summary: 'CI', themeColor: 'D13438', sections }), {
      format: 'messagecard',
      title: 'Build failed',
      tone: 'attention',
      branch: 'main',
    });
  });

  it('are the fields of Slack’s attachments', () => {
    const fields = [{ title: 'Env', value: '*prod*' }];
    assert.deepEqual(
      labels({ text: 'Hi', attachments: [{ color: 'good', title: 'Out', fields }] }),
      { format: 'slack', title: 'Out', tone: 'good', env: 'prod' },
    );
  });

  it('are the plain fields at the top of other JSON, but no secret', () => {
    assert.deepEqual(
      labels({ title: 'Backup', status: 'failed', tries: 3, token: 'x', job: { id: 1 } }),
      { format: 'json', title: 'Backup', tone: 'attention', status: 'failed', tries: '3' },
    );
  });

  it('are those of the first card in an envelope or a list', () => {
    const body = [{ type: 'TextBlock', text: 'Renewed', color: 'Good' }];
    const content = { type: 'AdaptiveCard', body };
    const contentType = 'application/vnd.microsoft.card.adaptive';
    const expected = { format: 'adaptivecard', title: 'Renewed', tone: 'good' };
    assert.deepEqual(labels({ attachments: [{ contentType, content }] }), expected);
    assert.deepEqual(labels([content, { text: 'More' }]), expected);
  });

  it('have the summary for a title where there is none, also the hook’s own', () => {
    assert.deepEqual(labels({ text: '**Hi**' }), {
      format: 'messagecard',
      title: 'Hi',
      tone: 'default',
    });
    const design = { summary: new CardTemplate('Job ${job}') };
    assert.equal(labelsIn(readDesignedPost({ job: 7 }, design)).title, 'Job 7');
    assert.equal(labelsIn(readDesignedPost({ job: 7, title: 'Own' }, design)).title, 'Own');
  });

  it('are few and short, however many facts there are', () => {
    const facts = Array.from({ length: 5000 }, (_, n) => ({ name: n, value: '[*a'.repeat(500) }));
    const all = [...(readPost({ title: 'Many', sections: [{ facts }] }).labels?.() ?? [])];
    assert.equal(all.length, 103);
    assert.ok(all.every(([, value = '']) => value.length <= 1000));
  });

  for (const [name, payload] of Object.entries(SAMPLES)) {
    it(`leave the cards and warnings of ${name} as they were`, () => {
      const drawn = (post: Post): unknown => {
        const warnings: string[] = [];
        return [post.draw({ warn: (warning) => warnings.push(warning) }), warnings];
      };
      const post = readPost(payload);
      assert.deepEqual(Object.keys(labelsIn(post)).slice(0, 3), ['format', 'title', 'tone']);
      post.group?.();
      assert.deepEqual(drawn(post), drawn(readPost(payload)));
    });
  }
});
