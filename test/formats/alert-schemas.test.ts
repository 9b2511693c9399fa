import assert from 'node:assert/strict';
import { maskSecrets } from '../../src/formats/mask.js';
import { readPost } from '../../src/formats/read-post.js';
import { problemsOf } from '../support/card-parser.js';
import { elementsOf, linesOf } from '../support/cards.js';
import { drawn } from '../support/drawn.js';
import { azureAlert } from '../support/payloads.js';

const resourceId = '/subscriptions/1/resourceGroups/shop/providers/Microsoft.Web/sites/web-1';
const portalLink = `https://portal.azure.com/#resource${resourceId}`;
const criterion = {
  metricName: 'Http5xx',
  operator: 'GreaterThan',
  threshold: '5',
  metricValue: 9,
};
const context = { id: '/subscriptions/1/rules/errors', name: 'Errors', resourceId, portalLink };

const metric = (status: string, instance = 'a'): object => {
  const allOf = [{ ...criterion, dimensions: [{ name: 'Instance', value: instance }] }];
  return {
    schemaId: 'AzureMonitorMetricAlert',
    data: {
      status,
      properties: { team: 'blue' },
      context: { ...context, severity: '2', condition: { windowSize: 'PT5M', allOf } },
    },
  };
};
const classic = (status: string): object => ({
  status,
  context: { ...context, condition: criterion },
});
const event = (activityLog: object): object => ({
  schemaId: 'Microsoft.Insights/activityLogs',
  data: { status: 'Activated', context: { activityLog } },
});
const serviceHealth = (status: string): object =>
  event({ status, level: 'Warning', properties: { title: 'Storage is slow', trackingId: 'AB-1' } });
const resourceHealth = (status: string): object =>
  event({ status, resourceId, eventSource: 'ResourceHealth', properties: { title: 'Rebooted' } });
const search = (name: string, cell: string): object => ({
  AlertRuleName: 'Failed logins',
  SearchQuery: 'SigninLogs',
  AlertThresholdOperator: 'Greater Than',
  AlertThresholdValue: 0,
  ResultCount: 1,
  Severity: '1',
  LinkToSearchResults: 'https://portal.azure.com/#logs',
  SearchResult: { tables: [{ columns: [{ name }], rows: [[cell]] }] },
});

function assertShows(payload: object, lines: string[], link?: string): void {
  const { card, warnings } = drawn(payload);
  assert.deepEqual(linesOf(card.body), lines);
  assert.equal(elementsOf(card.actions, 'Action.OpenUrl')[0]?.url, link);
  assert.deepEqual([problemsOf(card), warnings], [[], []]);
}

describe('Azure Monitor’s older schemas', () => {
  const where = ['Resource', 'web-1', 'Resource group', 'shop'];

  it('give a metric alert its card', () => {
    const measure = ['9', 'Http5xx', '5 min · threshold: greater than 5'];
    const facts = [...where, 'Instance', 'a', 'Team', 'blue'];
    assertShows(
      metric('Activated'),
      ['Errors', 'Fired · Sev2 Warning', ...measure, ...facts],
      portalLink,
    );
  });

  it('give a classic alert its card', () => {
    const measure = ['9', 'Http5xx', 'threshold: greater than 5'];
    assertShows(classic('Resolved'), ['Errors', 'Resolved', ...measure, ...where], portalLink);
  });

  it('give a log search its card, with or without an envelope', () => {
    const bare = search('User', 'ada');
    const lines = [
      'Failed logins',
      'Fired · Sev1 Error',
      '1',
      'Results',
      'threshold: greater than 0',
    ];
    for (const payload of [bare, { schemaId: 'Microsoft.Insights/LogAlert', data: bare }])
      assertShows(
        payload,
        [...lines, 'SigninLogs', 'User', 'ada'],
        'https://portal.azure.com/#logs',
      );
  });

  it('give an event its card, and no key that would edit the last one', () => {
    const restart = event({ operationName: 'restart', caller: 'ada', level: 'Error', resourceId });
    const facts = [...where, 'Operation', 'restart', 'Caller', 'ada'];
    assertShows(restart, ['restart', 'Fired · Error', ...facts], portalLink);
    assert.equal(readPost(restart).key, undefined);
  });

  const ends: [string, object, object][] = [
    ['a metric alert', metric('Activated'), metric('Deactivated')],
    ['a classic alert', classic('Activated'), classic('Resolved')],
    ['a service’s incident', serviceHealth('Active'), serviceHealth('Resolved')],
    ['a resource’s outage', resourceHealth('Active'), resourceHealth('Resolved')],
  ];
  for (const [name, start, end] of ends) {
    it(`let the end of ${name} find its card`, () => {
      const [fired, resolved] = [readPost(start), readPost(end)];
      assert.ok(fired.key && fired.key === resolved.key);
      assert.deepEqual([fired.alert?.resolved, resolved.alert?.resolved], [false, true]);
    });
  }

  it('keep the dimensions of one rule apart', () => {
    assert.notEqual(readPost(metric('Activated', 'a')).key, readPost(metric('Activated', 'b')).key);
  });
});

describe('a token’s claims', () => {
  const token = { ipaddr: 'private-value' };
  for (const name of ['claims', 'Authorization']) {
    for (const value of [token, JSON.stringify(token)]) {
      it(`are on no card and in no log, as the ${typeof value} ${name}`, () => {
        const held = { [name]: value };
        const { essentials } = azureAlert('Fired').data;
        for (const payload of [
          held,
          event(held),
          event({ properties: { ...held, body: JSON.stringify(held) } }),
          { data: { essentials, alertContext: held } },
          search(name, JSON.stringify(token)),
          search('Properties', JSON.stringify(held)),
          [{ subject: 'Written', data: held }],
          { message: JSON.stringify(held) },
          {
            title: 'Long',
            data: held,
            filler: { text: 'word '.repeat(9000), more: 'x'.repeat(30_000) },
          },
        ])
          assert.doesNotMatch(
            JSON.stringify([drawn(payload), maskSecrets(payload)]),
            /private-value/,
          );
      });
    }
  }

  it('are not an insurer’s', () => {
    assert.ok(linesOf(drawn({ claims: [{ policy: 'P-7' }] }).card).includes('P-7'));
  });
});

describe('Grafana’s title and message', () => {
  const labels = { alertname: 'Load', zone: 'eu west' };
  const alert = {
    labels,
    annotations: { summary: 'Too high\nfor long' },
    values: { A: 2_000_000_000 },
    generatorURL: 'https://g.example/a',
  };
  const standard = {
    orgId: 1,
    alerts: [alert],
    commonLabels: labels,
    title: '[FIRING:1] Load (eu west)',
    message:
      '**Firing**\n\nValue: A=2e+09\nLabels:\n - alertname = Load\n - zone = eu west\n' +
      'Annotations:\n - summary = Too high\nfor long\nSource: https://g.example/a\n',
  };

  it('are left out while they are the default', () => {
    assert.deepEqual(drawn(standard), drawn({ ...standard, title: '', message: '' }));
  });

  it('show when a user has written them, even from the default', () => {
    for (const message of ['**Firing**\nCall Ada', `${standard.message}Call Ada`])
      assert.match(linesOf(drawn({ ...standard, message }).card.body).join(), /Call Ada/);
    for (const title of ['Shop is slow', '[FIRING:1] Shop is slow']) {
      const { card, summary } = drawn({ ...standard, title });
      assert.match(linesOf(card.body)[0], /Shop is slow/);
      assert.match(summary, /Shop is slow/);
    }
  });
});
