import { cleanText } from '../dist/bot/clean-text.js';
import { parsePayload } from '../dist/formats/payload.js';
import { maskSecrets } from '../dist/formats/mask.js';
import { preview } from '../dist/hooks/preview.js';

const SMALL = 125_000;
const LARGE = 8 * SMALL;

const fill = (piece, bytes) => piece.repeat(bytes / JSON.stringify(piece).slice(1, -1).length);
const many = (make, bytes) =>
  Array.from({ length: bytes / (JSON.stringify(make(99_999)).length + 1) }, (_, index) =>
    make(index),
  );

function drawBody(body) {
  const { json, value } = parsePayload(Buffer.from(body));
  preview({ kind: 'post', payload: json }, { hooks: [] });
  maskSecrets(value);
}
const draw = (payload) => drawBody(JSON.stringify(payload));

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
];

/** Inputs that make a careless parser quadratic, each as a function of its size. */
const CASES = {
  ...Object.fromEntries(
    PIECES.map((piece) => [
      `text of ${JSON.stringify(piece)}`,
      (bytes) => draw({ text: `x${fill(piece, bytes)}x` }),
    ]),
  ),
  ...Object.fromEntries(
    ['*a', '<', '<@', '```', '~a '].map((piece) => [
      `Slack text of ${piece}`,
      (bytes) => draw({ channel: 'a', text: `x${fill(piece, bytes)}` }),
    ]),
  ),
  ...Object.fromEntries(
    ['<b>', '<at>a</at>', ' ', '<p>a'].map((piece) => [
      `message of "${piece}"`,
      (bytes) => cleanText({ text: `x${fill(piece, bytes)}x` }),
    ]),
  ),
  sections: (bytes) =>
    draw({ sections: many((n) => ({ title: `s${n}`, activityImage: 'https://a' }), bytes) }),
  facts: (bytes) =>
    draw({ sections: [{ facts: many((n) => ({ name: 'a_b', value: n }), bytes) }] }),
  inputs: (bytes) =>
    draw({
      text: 'a',
      potentialAction: [{ type: 'ActionCard', inputs: many(() => ({ id: 'a' }), bytes) }],
    }),
  buttons: (bytes) =>
    draw({ text: 'a', potentialAction: many(() => ({ type: 'HttpPOST' }), bytes) }),
  attachments: (bytes) =>
    draw({ attachments: many(() => ({ contentType: 'hero', content: { text: 'a' } }), bytes) }),
  alerts: (bytes) => draw({ alerts: many((n) => ({ labels: { a: n } }), bytes) }),
  labels: (bytes) =>
    draw({
      alerts: [0, 1].map(() => ({
        labels: Object.fromEntries(many((n) => [`l${n}`, 1], bytes / 2)),
      })),
    }),
  'JSON keys': (bytes) => draw(Object.fromEntries(many((n) => [`k${n}`, { a: 1 }], bytes))),
  'JSON rows': (bytes) => draw({ rows: many((n) => ({ a: n }), bytes) }),
  'lenient JSON': (bytes) => drawBody(`{text:'${fill('a\\q\n', bytes)}',}`),
};

function time(run, bytes) {
  const start = performance.now();
  run(bytes);
  return performance.now() - start;
}

/** Eight times the input should take about eight times as long; quadratic work would take 64. */
export function growth() {
  const results = Object.entries(CASES).map(([name, run]) => {
    time(run, SMALL / 8);
    const [small, large] = [time(run, SMALL), time(run, LARGE)];
    if (process.env.BENCH_VERBOSE) console.warn(name, Math.round(small), Math.round(large));
    // Below a few milliseconds the ratio is noise.
    return { name, large, ratio: large / Math.max(small, 10) };
  });
  const worst = (key) => results.reduce((a, b) => (b[key] > a[key] ? b : a));
  return [
    [
      `Time for 8× the input, worst of ${results.length} hostile kinds`,
      `${worst('ratio').ratio.toFixed(1)}×`,
      '< 16×',
      worst('ratio').ratio < 16,
    ],
    ['Slowest 1 MB payload to read and draw', `${(worst('large').large / 1000).toFixed(1)} s`],
  ];
}
