import { pipeline, pull } from './services/git-samples.js';
import { alertGroup, azureAlert } from '../support/payloads.js';

const LINK = 'https://example.com/a';
const text = (words: string): object => ({ type: 'TextBlock', text: words });

const adaptiveCard = {
  type: 'AdaptiveCard',
  version: '1.4',
  msteams: { entities: [{ type: 'mention', text: '<at>Ada</at>', mentioned: { id: '29:a' } }] },
  body: [
    text('<at>Ada</at>'),
    { type: 'ColumnSet', columns: [{ type: 'Column', items: [text('Left')] }] },
    { type: 'Table', rows: [{ type: 'TableRow', cells: [{ items: [text('Cell')] }] }] },
    // Over the smaller limits, so that the rest is cut too.
    text('word '.repeat(3000)),
  ],
  actions: [
    {
      type: 'Action.ShowCard',
      title: 'More',
      card: { type: 'AdaptiveCard', body: [text('In')], actions: [{ type: 'Action.Submit' }] },
    },
  ],
};

/** A payload of each format, with most of its fields. */
export const SAMPLES: Record<string, unknown> = {
  'an Adaptive Card': adaptiveCard,
  'a small Adaptive Card': { type: 'AdaptiveCard', version: '1.4', body: [text('Hello')] },
  'an envelope': {
    text: 'Beside',
    attachments: [
      { contentType: 'adaptive', content: { type: 'AdaptiveCard', body: [text('Hello')] } },
      { contentType: 'receipt', content: { title: 'Bill', items: [{ title: 'Tea', price: 2 }] } },
      { contentType: 'image/png', contentUrl: LINK, name: 'Graph' },
    ],
  },
  'a GitHub event': pull('opened', 0, { body: '## Why\n- **Totals**' }),
  'a GitLab event': pipeline('failed', 1),
  'a MessageCard': {
    title: 'Build',
    themeColor: 'D13438',
    sections: [{ activityImage: LINK, text: '**Red**', facts: [{ name: 'Stage', value: 'Test' }] }],
    potentialAction: [
      { '@type': 'OpenUri', name: 'Open', targets: [{ os: 'default', uri: LINK }] },
      {
        '@type': 'ActionCard',
        inputs: [{ '@type': 'MultichoiceInput', id: 'a', choices: [{ value: 'b' }] }],
        actions: [{ '@type': 'HttpPOST', name: 'Send', target: LINK }],
      },
    ],
  },
  'a Slack message': {
    blocks: [
      { type: 'section', text: { text: '*Hi*' }, fields: [{ text: 'One' }] },
      {
        type: 'rich_text',
        elements: [{ type: 'rich_text_list', elements: [{ elements: ['a'] }] }],
      },
    ],
    attachments: [
      { color: 'good', title: 'Title', title_link: LINK, ts: 1, fields: [{ value: 1 }] },
    ],
  },
  'an Alertmanager group': alertGroup('firing'),
  'an Azure alert': azureAlert('Fired'),
  'a Grafana alert': {
    ruleName: 'CPU',
    state: 'alerting',
    evalMatches: [{ value: 1, metric: 'a' }],
  },
  'other JSON': { title: 'Job', status: 'ok', host: { name: 'a' }, steps: [{ name: 'b', ms: 1 }] },
};
