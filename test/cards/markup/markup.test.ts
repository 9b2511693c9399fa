import assert from 'node:assert/strict';
import fc from 'fast-check';
import { blockElements } from '../../../src/cards/elements.js';
import { plainText } from '../../../src/cards/markup/blocks.js';
import { escapeMarkdown } from '../../../src/cards/markup/markdown.js';
import { parseMarkup } from '../../../src/cards/markup/parse.js';
import { objectsIn } from '../../../src/text/json.js';
import { renderMarkdown } from '../../../src/web/ui/markdown.js';
import { problemsOf } from '../../support/card-parser.js';
import { elementsOf, linesOf } from '../../support/cards.js';
import { drawn } from '../../support/drawn.js';

const draw = (text, options?) => blockElements(parseMarkup(text, options));
const runsOf = (text, options?) => elementsOf(draw(text, options), 'TextRun');
const SEEDED = { seed: 20261220, numRuns: 400 };

describe('markup', () => {
  const asTyped = [
    'my_job_name',
    'C:\\temp\\*',
    'copy C:\\a\\*.log \\\\nas\\_old\\',
    'a < b > c',
    'List<String>',
    'Map<K, V> and Optional<U>',
    'drop <table>',
    '${x}',
    '{{DATE(2024-01-01T00:00:00Z, SHORT)}}',
    '[ERROR]: disk',
    '0 * * * *',
    'a&b=1&copy=2',
    '<script>alert(1)</script>',
    'std::x::y',
    '404.',
    '-',
  ];
  for (const text of asTyped) {
    it(`shows ${text} as typed`, () => {
      const elements = draw(text);
      assert.deepEqual(linesOf(elements), [text]);
      for (const block of elementsOf(elements, 'TextBlock'))
        assert.doesNotMatch(block.text, /[_*\\]|<\w/);
      for (const node of objectsIn(elements)) assert.doesNotMatch(node.text ?? '', /\{\{DATE/);
    });
  }

  it('reads Markdown and HTML, also inside each other', () => {
    const styles = runsOf('<div>**a** <i>b</i> ~~c~~ `d` <u>*e*</u></div>').filter(
      ({ text }) => text !== ' ',
    );
    assert.deepEqual(styles, [
      { type: 'TextRun', text: 'a', weight: 'Bolder' },
      { type: 'TextRun', text: 'b', italic: true },
      { type: 'TextRun', text: 'c', strikethrough: true },
      { type: 'TextRun', text: 'd', fontType: 'Monospace' },
      { type: 'TextRun', text: 'e', italic: true, underline: true },
    ]);
  });

  it('draws the same elements from either', () => {
    const pairs = [
      ['## Title', '<h2>Title</h2>'],
      ['- a\n  - b\n- c', '<ul><li>a<ul><li>b</li></ul></li><li>c</li></ul>'],
      ['3. a\r4. b', '<ol start="3"><li>a<li>b</ol>'],
      [
        '| h | i |\n|--|--|\n| a | b |',
        '<table>\n  <tr><th>h</th><th>i</th></tr>\n\n  <tr><td>a</td><td>b</td></tr>\n</table>',
      ],
      ['```\n- a\n\n  *b*```', '<pre>- a\n\n  *b*</pre>'],
      ['> q', '<blockquote>q</blockquote>'],
      ['![alt](https://x.example/a.png)', '<img src="https://x.example/a.png" alt="alt">'],
      ['[l](https://x.example/?a=1&b=2)', '<a href="https://x.example/?a=1&b=2">l</a>'],
      ['a\nb\n\nc', 'a<br>\nb<br/><br />c'],
    ];
    for (const [markdown, html] of pairs) assert.deepEqual(draw(html), draw(markdown), html);
    assert.deepEqual(
      pairs.map(([markdown]) => draw(markdown)[0].type),
      [
        'TextBlock',
        'Container',
        'Container',
        'Table',
        'Container',
        'Container',
        'Image',
        'TextBlock',
        'TextBlock',
      ],
    );
    assert.deepEqual(linesOf(draw(pairs[2][0])), ['3.', 'a', '4.', 'b']);
    assert.deepEqual(linesOf(draw(pairs[4][0])), ['- a\n\n\u00a0\u00a0*b*']);
  });

  it('keeps the cells that a Markdown row has beyond its header', () => {
    assert.deepEqual(linesOf(draw('| a | b |\n|--|--|\n| 1 | 2 | 3 |')), ['a', 'b', '1', '2 | 3']);
  });

  it('undoes Markdown escapes, and reads only HTML when Markdown is off', () => {
    assert.deepEqual(linesOf(draw('my\\_job PR\\-1')), ['my_job PR-1']);
    assert.deepEqual(linesOf(draw('**a**<br>- b\\_ <b>c</b>', { markdown: false })), [
      '**a**',
      '- b\\_ c',
    ]);
  });

  it('links only to http(s), mailto and tel', () => {
    assert.deepEqual(linesOf(draw('[a](mailto:x@example.com) [b](tel:+1) <https://x.example|c>')), [
      '[a](mailto:x@example.com) [b](tel:+1) [c](https://x.example)',
    ]);
    assert.deepEqual(
      linesOf(draw('[a](javascript:alert(1)) <a href=" JaVaScRiPt:x">b</a> [c](ftp://host)')),
      ['a b c (ftp://host)'],
    );
  });

  it('makes real mentions, also on a line that needs rich text', () => {
    for (const text of ['Hi <at>ada@example.com</at>', '**Hi** my_job <at>ada@example.com</at>']) {
      const { card } = drawn({ text });
      assert.deepEqual(card.msteams.entities, [
        {
          type: 'mention',
          text: '<at>ada@example.com</at>',
          mentioned: { id: 'ada@example.com', name: 'ada@example.com' },
        },
      ]);
      assert.ok(
        elementsOf(card, 'TextBlock').some((block) =>
          block.text.includes('<at>ada@example.com</at>'),
        ),
      );
    }
    assert.equal(drawn({ text: '`<at>ada@example.com</at>`' }).card.msteams.entities, undefined);
  });

  const FRAGMENTS = [
    '*',
    '**',
    '_',
    '`',
    '```',
    '~~',
    '\\',
    '\n',
    '\n\n',
    '\r',
    '# ',
    '- ',
    '1. ',
    '> ',
    '|',
    '[',
    ']',
    '(',
    ')',
    '!',
    '<',
    '>',
    '&',
    '<b>',
    '</b>',
    '<p>',
    '<br>',
    '<ul>',
    '<li>',
    '</ul>',
    '<pre>',
    '</pre>',
    '<table>',
    '<tr>',
    '<td>',
    '</table>',
    '<at>',
    '</at>',
    '[x](javascript:y)',
    '<img src="file:///a">',
    '{{DATE(',
    '${',
    ' ',
    '😀',
    '|a|b|\n|-|-|\n',
    '<a href="https://x.example/(">',
  ];
  const soup = fc.array(fc.constantFrom(...FRAGMENTS, 'word'), { maxLength: 30 });

  it('gives a valid card with safe links for any soup of markup', () => {
    fc.assert(
      fc.property(soup, (pieces) => {
        const body = draw(pieces.join(''));
        assert.deepEqual(problemsOf({ type: 'AdaptiveCard', version: '1.5', body }), []);
        for (const { url } of objectsIn(body)) assert.match(url ?? 'https:', /^https:/);
      }),
      SEEDED,
    );
  });

  it('loses no word, whatever markup stands between the words', () => {
    // What follows "(" may be a link's title, and what follows ``` a language: neither was ever shown.
    const separators = fc.array(
      fc.constantFrom(...FRAGMENTS.filter((piece) => !['(', '`', '```'].includes(piece))),
      { maxLength: 20 },
    );
    fc.assert(
      fc.property(separators, (pieces) => {
        const shown = JSON.stringify(
          draw(pieces.map((piece, index) => `${piece} w${index}w `).join('')),
        );
        for (const index of pieces.keys()) assert.ok(shown.includes(`w${index}w`), `w${index}w`);
      }),
      SEEDED,
    );
  });

  it('never gives a TextBlock text that a client would read as markup', () => {
    const escaped = (text) =>
      text
        .replaceAll('&', '&amp;')
        .replaceAll('<', '&lt;')
        .replaceAll('>', '&gt;')
        .replaceAll('"', '&quot;');
    fc.assert(
      fc.property(soup, (pieces) => {
        const text = pieces.join('').replace(/\s+/g, ' ').trim();
        const blocks = parseMarkup(escapeMarkdown(text));
        assert.equal(plainText(blocks), text);
        for (const block of elementsOf(blockElements(blocks), 'TextBlock')) {
          assert.equal(renderMarkdown(block.text), `<p>${escaped(text)}</p>\n`);
        }
      }),
      SEEDED,
    );
  });
});
