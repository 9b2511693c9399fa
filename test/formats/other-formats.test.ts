import assert from 'node:assert/strict';
import { elementsOf, linesOf } from '../support/cards.js';
import { drawn } from '../support/drawn.js';
import { alertGroup, azureAlert } from '../support/payloads.js';

const links = (card) => elementsOf(card, 'Action.OpenUrl').map(({ url }) => url);

describe('an envelope', () => {
  it('gives its attachments in order, whatever their kind', () => {
    const attachment = (kind, content) => ({
      contentType: `application/vnd.microsoft.${kind}`,
      content,
    });
    const own = { type: 'AdaptiveCard', body: [{ type: 'TextBlock', text: 'Own' }] };
    const { cards } = drawn({
      text: 'Lead',
      attachments: [
        attachment('card.adaptive', JSON.stringify(own)),
        attachment('card.hero', {
          title: 'Hero',
          buttons: [{ type: 'openUrl', title: 'Go', value: 'https://x.example/' }],
        }),
        attachment('card.thumbnail', { title: 'Thumbnail' }),
        attachment('teams.card.o365connector', { text: '<b>Connector</b>' }),
      ],
    });
    assert.deepEqual(cards.map(linesOf), [['Lead', 'Own'], ['Hero'], ['Thumbnail'], ['Connector']]);
    assert.deepEqual(links(cards), ['https://x.example/']);
  });
});

describe('an alert', () => {
  it('from Azure Monitor has its severity, resource, value and portal link', () => {
    const { card, summary } = drawn(azureAlert('Fired'));
    assert.deepEqual(linesOf(card).slice(0, 7), [
      'High CPU',
      'Fired · Sev1 Error',
      '93.1235',
      'Percentage CPU',
      'Average over 5 min · threshold: greater than 80',
      'Resource',
      'web-1',
    ]);
    assert.match(links(card)[0], /^https:\/\/portal\.azure\.com\/.*alertId\/%2Fsubscriptions/);
    assert.deepEqual([card.body[0].style, summary], ['attention', 'Fired: High CPU on web-1']);
    assert.equal(drawn(azureAlert('Resolved')).card.body[0].style, 'good');
  });

  it('from Azure Monitor keeps a context of an unknown kind in its details', () => {
    const { card } = drawn({
      data: { essentials: { severity: null }, alertContext: { novelField: { depth: 3 } } },
    });
    assert.deepEqual(linesOf(card.actions.at(-1)), ['Novel field › Depth', '3']);
  });

  it('from Alertmanager says once what its alerts share', () => {
    const group = alertGroup('firing');
    const [first] = group.alerts;
    group.alerts.push({
      ...first,
      status: 'resolved',
      labels: { ...first.labels, instance: 'db-2' },
    });
    const lines = linesOf(drawn(group).card);
    assert.deepEqual(lines.slice(0, 3), [
      'DiskFull',
      'Firing · 1 of 2 alerts · warning',
      'The disk is full',
    ]);
    assert.ok(lines.includes('db-1') && lines.includes('db-2 – resolved'));
  });

  it('from Grafana has its values and links, in the new form and the old', () => {
    const alerts = [
      { labels: { alertname: 'A' }, values: { B: 7 }, panelURL: 'https://g.example/p' },
    ];
    const { card } = drawn({ orgId: 1, alerts, message: '**Firing**\n\nValue: B=7' });
    assert.deepEqual(
      [linesOf(card), links(card)],
      [['A', 'Firing', 'Value', 'B = 7'], ['https://g.example/p']],
    );
    const old = drawn({
      ruleName: 'Load',
      state: 'ok',
      evalMatches: [{ metric: 'cpu', value: 2 }],
    });
    assert.deepEqual(linesOf(old.card), ['Load', 'Resolved', '2', 'cpu']);
  });
});

describe('a Slack message', () => {
  it('is read as mrkdwn', () => {
    const { card } = drawn({
      channel: '#ops',
      text: '*b* _i_ ~s~ <!here> <#C1|ops> :tada: a &lt; b ```x &lt; y\nz```',
    });
    assert.deepEqual(linesOf(card), ['b i s @here #ops 🎉 a < b', 'x < y\nz']);
    const [bold, , italic, , struck] = elementsOf(card, 'TextRun');
    assert.deepEqual([bold.weight, italic.italic, struck.strikethrough], ['Bolder', true, true]);
  });

  it('keeps its attachments’ colours, links and fields', () => {
    const attachments = [
      {
        color: 'danger',
        title: 'T',
        title_link: 'https://x.example/',
        fields: [{ title: 'F', value: 1 }],
      },
      { color: '#36a64f', fallback: 'Only' },
    ];
    const { card } = drawn({ attachments });
    assert.deepEqual(
      card.body.map(({ style }) => style),
      ['attention', 'good'],
    );
    assert.deepEqual(linesOf(card), ['[T](https://x.example/)', 'F', '1', 'Only']);
  });

  it('draws its blocks', () => {
    const list = {
      type: 'rich_text_list',
      style: 'ordered',
      elements: [{ type: 'rich_text_section', elements: [{ type: 'text', text: 'Item' }] }],
    };
    const { card, summary } = drawn({
      text: 'Notification',
      blocks: [
        { type: 'header', text: { type: 'plain_text', text: '*Head*' } },
        {
          type: 'section',
          fields: [
            { type: 'mrkdwn', text: 'Left' },
            { type: 'mrkdwn', text: 'Right' },
          ],
        },
        { type: 'rich_text', elements: [list] },
        {
          type: 'actions',
          elements: [
            { type: 'button', text: { type: 'plain_text', text: 'Go' }, url: 'https://x.example/' },
          ],
        },
      ],
    });
    assert.deepEqual(
      [linesOf(card), links(card), summary],
      [['*Head*', 'Left', 'Right', '1.', 'Item'], ['https://x.example/'], 'Notification'],
    );
  });
});

describe('other JSON', () => {
  it('becomes facts and tables, with secrets masked', () => {
    const { card } = drawn({
      title: 'Backup',
      status: 'failed',
      exitCode: 2,
      password: 'hunter2',
      host: { name: 'db-1' },
      files: [{ path: '/a', size: 1 }],
    });
    assert.deepEqual(linesOf(card), [
      'Backup',
      'Status',
      'failed',
      'Exit code',
      '2',
      'Password',
      '••••••',
      'Host',
      'Name',
      'db-1',
      'Files',
      'Path',
      'Size',
      '/a',
      '1',
    ]);
    assert.equal(card.body[0].style, 'attention');
  });

  it('loses no field because it also has a text', () => {
    assert.deepEqual(linesOf(drawn({ text: 'Down', channel: 'web', region: 'eu' }).card), [
      'Down',
      'Channel',
      'web',
      'Region',
      'eu',
    ]);
  });
});
