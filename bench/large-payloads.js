const fill = (piece, bytes) => piece.repeat(bytes / JSON.stringify(piece).slice(1, -1).length);
const many = (make, bytes) => {
  const items = [];
  for (let size = 0; size < bytes; size += JSON.stringify(items.at(-1)).length + 1)
    items.push(make(items.length));
  return items;
};
const keyed = (make, bytes) => Object.fromEntries(many((n) => [`k${n}`, make(n)], bytes));
const slack = (block) => ({ blocks: [block] });
const botCard = (kind, content) => ({
  contentType: `application/vnd.microsoft.card.${kind}`,
  content,
});
const azure = (alertContext, rest) => ({
  data: { essentials: { alertRule: 'a' }, alertContext, ...rest },
});

const PIECES = [
  'word ',
  'a',
  ' ',
  '\n',
  '*a',
  '*a* ',
  '[',
  '[a](',
  '![',
  '<',
  '<b>',
  '<b>a</b>',
  '<a b ',
  '<code>',
  '<pre>\n',
  '<!--',
  '`',
  '``a',
  '\\',
  'C:\\',
  '&',
  ':a',
  '- a\n',
  '> ',
  '|a',
  '|a|b|\n|-|-|\n',
  'a\n',
  'http://a ',
  'http://a',
  'a@',
  '<at>a@b</at>',
  '{{DATE(',
  '~a',
  '<http://a|',
  '://a:',
  '*',
  '_a ',
  '-\n',
  '#\n',
  '<br>',
  '<p>a</p>',
  '<td>a',
  '&amp;',
  '[a](http://a) ',
  '![a](http://a)',
  '<pre><a href="http://a">',
  `${'|a'.repeat(250)}\n${'|-'.repeat(250)}\n${'a\n'.repeat(250)}\n`,
];

/** Inputs that make a careless parser slow or large, each as a function of its size. */
export const LARGE_PAYLOADS = {
  ...Object.fromEntries(
    PIECES.map((piece) => [
      `text of ${JSON.stringify(piece.slice(0, 24))}`,
      (bytes) => ({ text: `x${fill(piece, bytes)}x` }),
    ]),
  ),
  ...Object.fromEntries(
    ['*a', '<', '<@', '```', '~a ', '~a~ '].map((piece) => [
      `Slack text of ${piece}`,
      (bytes) => ({ channel: 'a', text: `x${fill(piece, bytes)}` }),
    ]),
  ),
  'Markdown table': (bytes) => ({
    text: `|Host|State|Load|\n|-|-|-|\n${fill('| web-1 | **up** | 0.42 |\n', bytes)}`,
  }),
  'table of one-letter cells': (bytes) => ({ text: `|a|b|\n|-|-|\n${fill('|a|b|\n', bytes)}` }),
  'HTML table': (bytes) => ({
    text: `<table>${fill('<tr><td>a</td><td><b>b</b></td></tr>', bytes)}</table>`,
  }),
  'HTML in code': (bytes) => ({ text: `<code>${fill('<b>a</b><br>', bytes)}</code>` }),
  'one long link': (bytes) => ({
    text: `<a href="http://${fill('a', bytes / 2)}">${fill('a<at>a@b</at>', bytes / 2)}</a>`,
  }),
  'a dense title': (bytes) => ({ themeColor: 'f00', title: fill('*a* ', bytes) }),
  'a long colour': (bytes) => ({ text: 'a', themeColor: fill('#', bytes) }),
  'a long version': (bytes) => ({
    type: 'AdaptiveCard',
    version: fill('1', bytes),
    body: [{ type: 'TextBlock', text: 'a' }],
  }),
  'own elements': (bytes) => ({ type: 'AdaptiveCard', body: many(() => ({ type: 'a' }), bytes) }),
  sections: (bytes) => ({
    sections: many((n) => ({ title: `s${n}`, activityImage: 'https://a' }), bytes),
  }),
  'bare sections': (bytes) => ({ sections: many(() => 1, bytes) }),
  'empty sections': (bytes) => ({ text: 'a', sections: many(() => ({ a: 1 }), bytes) }),
  'wordless sections': (bytes) => ({ sections: [...many(() => '<b></b>', bytes), 'a'] }),
  facts: (bytes) => ({ sections: [{ facts: many((n) => ({ name: 'a_b', value: n }), bytes) }] }),
  'bare facts': (bytes) => ({ sections: [{ facts: many(() => 1, bytes) }] }),
  images: (bytes) => ({ sections: [{ images: many(() => 1, bytes) }] }),
  inputs: (bytes) => ({
    text: 'a',
    potentialAction: [{ type: 'ActionCard', inputs: many(() => ({ id: 'a' }), bytes) }],
  }),
  choices: (bytes) => ({
    text: 'a',
    potentialAction: [
      { type: 'ActionCard', inputs: [{ type: 'MultichoiceInput', choices: many(() => 1, bytes) }] },
    ],
  }),
  buttons: (bytes) => ({ text: 'a', potentialAction: many(() => ({ type: 'HttpPOST' }), bytes) }),
  targets: (bytes) => ({ text: 'a', potentialAction: [{ targets: many((n) => n % 10, bytes) }] }),
  attachments: (bytes) => ({
    attachments: many(() => ({ contentType: 'hero', content: { text: 'a' } }), bytes),
  }),
  receipt: (bytes) => botCard('receipt', { items: many(() => 1, bytes) }),
  posts: (bytes) => many(() => ({ text: 'a' }), bytes),
  'Slack blocks': (bytes) => ({
    blocks: many(() => ({ type: 'section', text: '*a*', fields: [1] }), bytes),
  }),
  'bare Slack blocks': (bytes) => ({ blocks: [{ a: 1 }, ...many(() => 1, bytes)] }),
  'Slack attachments': (bytes) => ({ attachments: [{ a: 1 }, ...many(() => 1, bytes)] }),
  'Slack fields': (bytes) => slack({ type: 'section', fields: many(() => 1, bytes) }),
  'Slack context': (bytes) => slack({ type: 'context', elements: many(() => 1, bytes) }),
  'Slack rich text': (bytes) =>
    slack({
      type: 'rich_text',
      elements: [{ elements: [{ type: 'text', text: 'a' }, ...many(() => 1, bytes)] }],
    }),
  alerts: (bytes) => ({ alerts: many((n) => ({ labels: { a: n } }), bytes) }),
  'bare alerts': (bytes) => ({ alerts: [{ labels: { a: 1 } }, ...many(() => 1, bytes)] }),
  labels: (bytes) => ({ alerts: [0, 1].map((n) => ({ labels: keyed(() => n, bytes / 2) })) }),
  'Grafana matches': (bytes) => ({ ruleName: 'a', state: 'a', evalMatches: many(() => 1, bytes) }),
  'Azure criteria': (bytes) =>
    azure({ condition: { allOf: many(() => ({ metricValue: 1 }), bytes) } }),
  'bare Azure criteria': (bytes) => azure({ condition: { allOf: many(() => 1, bytes) } }),
  'Azure columns': (bytes) =>
    azure({ SearchResults: { tables: [{ columns: many(() => 1, bytes), rows: [[1]] }] } }),
  'Azure properties': (bytes) =>
    azure(
      { properties: keyed(() => 1, bytes / 2) },
      { customProperties: keyed(() => 1, bytes / 2) },
    ),
  'JSON keys': (bytes) => keyed(() => ({ a: 1 }), bytes),
  'JSON values': (bytes) => keyed(() => 'a_b', bytes),
  'JSON rows': (bytes) => ({ rows: many((n) => ({ a: n }), bytes) }),
  'JSON under a long key': (bytes) => ({
    a: { [fill('a', bytes / 2)]: keyed(() => 1, bytes / 2) },
  }),
  'lenient JSON': (bytes) => `{text:'${fill('a\\q\n', bytes)}',}`,
  'lenient JSON list': (bytes) => `{rows:[${fill('{a:1},', bytes)}]}`,
};

/** The same for a message to the bot. */
export const LARGE_MESSAGES = Object.fromEntries(
  ['<b>', '<at>a</at>', ' ', '<p>a'].map((piece) => [
    `message of "${piece}"`,
    (bytes) => ({ text: `x${fill(piece, bytes)}x` }),
  ]),
);
