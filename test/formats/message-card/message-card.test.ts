import assert from 'node:assert/strict';
import { problemsOf } from '../../support/card-parser.js';
import { elementsOf, linesOf } from '../../support/cards.js';
import { drawn } from '../../support/drawn.js';

const image = (name) => `https://x.example/${name}.png`;

describe('a MessageCard', () => {
  it('arrives with every field of the card and its sections', () => {
    const section = {
      title: 'Section',
      activityTitle: 'Who',
      activitySubtitle: 'When',
      activityText: 'What',
      activityImage: image('face'),
      heroImage: { image: image('hero'), title: 'Hero' },
      text: 'Body',
      facts: [{ name: 'Fact', value: 'Value' }],
      images: [{ image: image('a') }, { image: image('b') }],
      potentialAction: [
        { '@type': 'ViewAction', name: 'Inner', target: ['https://x.example/a b'] },
      ],
    };
    const targets = [
      { os: 'iOS', uri: 'app://x' },
      { os: 'default', uri: 'https://x.example/' },
    ];
    const { card, summary, warnings } = drawn(
      {
        summary: '**Preview**',
        title: 'Title',
        text: 'Text',
        sections: [section],
        potentialAction: [{ '@type': 'OpenUri', name: 'Outer', targets }],
      },
      'CI',
    );
    assert.deepEqual(linesOf(card), [
      'CI',
      'Title',
      'Text',
      'Section',
      'Who',
      'When',
      'What',
      'Body',
      'Fact',
      'Value',
    ]);
    assert.deepEqual(
      elementsOf(card, 'Image').map(({ url }) => url),
      ['face', 'hero', 'a', 'b'].map(image),
    );
    assert.deepEqual(
      elementsOf(card, 'Action.OpenUrl').map(({ url }) => url),
      ['https://x.example/a%20b', 'https://x.example/'],
    );
    assert.deepEqual(
      [card.version, card.msteams.width, summary, warnings, problemsOf(card)],
      [
        '1.5',
        'Full',
        'Preview',
        ['potentialAction[0].targets[0] is not used: a button has one address for all systems.'],
        [],
      ],
    );
  });

  it('is read in any key case, with any scalar for a string and one object for a list', () => {
    const loose = {
      Type: 'messagecard',
      TITLE: 42,
      Text: null,
      Sections: { Markdown: 'false', Text: '*a*', Facts: [{ Name: true, VALUE: 0 }, null] },
    };
    assert.deepEqual(linesOf(drawn(loose).card), ['42', '*a*', 'true', '0']);
  });

  it('is rid of terminal colours', () => {
    assert.deepEqual(linesOf(drawn({ text: '\x1b[31mFAILED\x1b[0m\0' }).card), ['FAILED']);
  });

  it('gets a visible style for any colour', () => {
    const styles = {
      attention: ['FF0000', '#8C1A1A', 'e0245e', 'red'],
      warning: ['FFA500', '#ff0', 'rgb(255, 200, 0)'],
      good: [' 2DC72D ', 'good', '0x00ff00'],
      accent: ['0078D7', 'FF00FF', '00ffff'],
      emphasis: ['000000', 'FFFFFF', '808080', 'nonsense'],
    };
    for (const [style, colours] of Object.entries(styles)) {
      for (const themeColor of colours)
        assert.equal(drawn({ text: 'x', themeColor }).card.body[0].style, style, themeColor);
    }
  });

  it('draws each kind of input, with ids that do not collide', () => {
    const form = (name, ...inputs) => ({ '@type': 'ActionCard', name, inputs });
    const { card } = drawn({
      text: 'x',
      potentialAction: [
        form('A', {
          '@type': 'TextInput',
          id: 'v',
          title: 'Why',
          isMultiline: 'true',
          maxLength: '5',
          isRequired: true,
        }),
        form('B', {
          '@type': 'DateInput',
          id: 'v',
          includeTime: true,
          value: '2026-01-02T03:04:00Z',
        }),
        form('C', {
          '@type': 'MultichoiceInput',
          id: 'v',
          isMultiSelect: true,
          choices: [{ display: 'One', value: 1 }],
        }),
      ],
    });
    const [[text], [date, time], [choice]] = card.actions.map((action) => action.card.body);
    assert.deepEqual(
      [text.label, text.isMultiline, text.maxLength, text.isRequired],
      ['Why', true, 5, true],
    );
    assert.deepEqual([date.value, time.value], ['2026-01-02', '03:04']);
    assert.deepEqual([choice.style, choice.choices], ['expanded', [{ title: 'One', value: '1' }]]);
    assert.deepEqual(problemsOf(card), []);
  });

  it('shows its summary when that is all it has, and is refused when it has nothing', () => {
    assert.deepEqual(linesOf(drawn({ summary: 'Only this' }).card), ['Only this']);
    for (const empty of [
      {},
      [],
      '',
      'null ',
      { text: '<p></p>' },
      { '@type': 'MessageCard', themeColor: 'f00', sections: [{}] },
    ]) {
      assert.throws(() => drawn(empty), { message: 'Summary or Text is required.' });
    }
  });

  it('warns of each thing that cannot be carried over, and shows no target', () => {
    const { card, warnings } = drawn({
      text: 'x',
      themaColor: 'f00',
      sections: [{ activityImage: 'cid:1', colour: 1 }],
      potentialAction: [
        { '@type': 'HttpPOST', name: 'Fix', target: 'https://x.example/?code=SECRET' },
        { '@type': 'InvokeAddInCommand', name: 'Add-in' },
      ],
    });
    assert.equal(warnings.length, 5);
    for (const topic of ['themaColor', 'sections[0].colour', 'cid:1', '"Fix"', '"Add-in"'])
      assert.ok(warnings.join().includes(topic), topic);
    assert.doesNotMatch(JSON.stringify([card, warnings]), /SECRET/);
  });
});
