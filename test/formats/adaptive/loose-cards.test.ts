import assert from 'node:assert/strict';
import { convert } from '../../../src/formats/convert.js';
import { problemsOf, shownBy } from '../../support/card-parser.js';
import { elementsOf, textCard } from '../../support/cards.js';
import { drawn } from '../../support/drawn.js';

const contentType = 'application/vnd.microsoft.card.adaptive';
const shown = (payload: unknown): string[] => drawn(payload).cards.flatMap(shownBy);
const cardWith = (body: unknown, more = {}): object => ({ type: 'AdaptiveCard', body, ...more });
const text = (words: unknown): object => ({ type: 'TextBlock', text: words });
const link = { title: 'Go', url: 'https://x.example/' };

describe('a card in an odd place', () => {
  const card = textCard('Down');
  const attachment = { contentType, content: card };
  const places = {
    'straight in attachments': { attachments: [card] },
    'in attachments as an object': { attachments: attachment },
    'in attachments as a string': { type: 'message', attachments: JSON.stringify([attachment]) },
    'in a list of strings': { attachments: [JSON.stringify(card)] },
    'under attachment': { type: 'message', attachment },
    'under card': { card },
    'under a name of the sender’s own': { teamsCard: card },
    'under content, as a string': { content: JSON.stringify(card) },
    'under body': { body: card },
    'in an envelope under body': { body: { type: 'message', attachments: [attachment] } },
    'in an envelope in an attachment': {
      attachments: [{ contentType, content: { attachments: [attachment] } }],
    },
    'beside its content type': { attachments: [{ contentType, ...card }] },
    'in an envelope that calls itself a card': { type: 'AdaptiveCard', attachments: [attachment] },
    'as only its elements': { attachments: [{ contentType, content: card.body }] },
    'without a type': { body: card.body },
  };
  for (const [name, payload] of Object.entries(places))
    it(`is found ${name}`, () => assert.deepEqual(shown(payload), ['Down']));

  it('may be a list card', () => {
    const items = [
      {
        type: 'resultItem',
        title: 'Jam',
        subtitle: 'Floor 2',
        tap: { type: 'openUrl', value: link.url },
      },
      { type: 'section', title: 'Owner' },
      { type: 'person', id: 'ada@example.com', title: 'Ada' },
    ];
    const content = {
      title: 'Open',
      items,
      buttons: [{ type: 'openUrl', title: 'Desk', value: link.url }],
    };
    const { card, warnings } = drawn({
      attachments: [{ contentType: 'application/vnd.microsoft.teams.card.list', content }],
    });
    assert.deepEqual(shownBy(card), ['Open', 'Jam', 'Floor 2', 'Owner', 'Ada', '[Desk]']);
    assert.deepEqual(
      [elementsOf(card, 'Action.OpenUrl').length, problemsOf(card), warnings],
      [2, [], []],
    );
  });

  it('is refused when it has nothing to show', () => {
    for (const content of [
      {},
      null,
      cardWith([]),
      cardWith('[{"type":'),
      cardWith([text({})]),
      '{"type":"AdaptiveCard",',
    ])
      assert.throws(() => convert({ type: 'message', attachments: [{ contentType, content }] }), {
        code: 'bad-request',
      });
  });
});

describe('a loosely written card', () => {
  const cases: Record<string, [body: unknown, shows: string[]]> = {
    'keys and types in any case': [
      [{ Type: 'container', Items: [{ TYPE: 'textblock', Text: 'a', Wrap: 'True' }] }],
      ['a'],
    ],
    'numbers and booleans for text': [
      [
        text(97),
        {
          type: 'FactSet',
          facts: [
            { title: 1, value: false },
            { title: 'b', value: {} },
          ],
        },
      ],
      ['97', '1', 'false', 'b'],
    ],
    'objects for lists': [{ type: 'ColumnSet', columns: { items: text('a') } }, ['a']],
    'facts as a map or with names': [
      [{ facts: { a: 1 } }, { facts: [{ name: 'b', value: 2 }] }],
      ['a', '1', 'b', '2'],
    ],
    'no types': [
      [{ text: 'a' }, 'b', null, { actions: link }],
      ['a', 'b', '[Go]'],
    ],
    'an action among elements': [[{ type: 'Action.OpenUrl', ...link }], ['[Go]']],
    'rows as lists': [[{ type: 'Table', columns: [{}, {}], rows: [['a', 2]] }], ['a', '2']],
    'content under another key': [
      [{ type: 'Container', body: [{ type: 'TextBlock', value: 'a' }] }],
      ['a'],
    ],
    'a serialised body': [JSON.stringify([text('a')]), ['a']],
    'an element that is only words': [[{ Guide: 'page 4' }], ['Guide: page 4']],
  };
  for (const [name, [body, shows]] of Object.entries(cases)) {
    it(`is drawn with ${name}`, () => {
      const { card } = drawn(cardWith(body));
      assert.deepEqual([shownBy(card), problemsOf(card)], [shows, []]);
    });
  }

  it('shows its words when no element would be drawn', () => {
    assert.deepEqual(shown(cardWith([{ type: 'Paragraph', text: 'a' }])), ['a']);
  });

  it('reports what was repaired, and leaves data alone', () => {
    const data = { Type: 'textblock', Text: 1 };
    const { card, warnings } = drawn(
      cardWith([text('a')], { refresh: { Action: { type: 'Action.Execute', Data: data } } }),
    );
    assert.deepEqual(card.refresh, { action: { type: 'Action.Execute', data } });
    assert.equal(warnings[0], 'The card’s refresh.action was spelt "Action".');
  });

  it('is untouched when it is valid', () => {
    const body = [
      text('a'),
      { type: 'Novel', Text: 1, items: {} },
      { type: 'Input.Number', id: 'n', value: 3 },
    ];
    const { card, warnings } = drawn(cardWith(body, { version: '1.2' }));
    assert.deepEqual([card.body, card.version, warnings], [body, '1.2', []]);
  });

  it('gets a version that Teams draws', () => {
    const versionOf = (version: unknown, more: object = text('b')): string =>
      drawn(cardWith([text('a'), more], { version })).card.version;
    assert.deepEqual(
      ['1.6', '2.0', 1.4, 1, 'latest'].map((version) => versionOf(version)),
      ['1.5', '1.5', '1.4', '1.0', '1.5'],
    );
    assert.equal(versionOf('1.0', { type: 'Table' }), '1.5');
    assert.equal(versionOf('1.6', { type: 'Carousel' }), '1.6');
  });
});

describe('what ConvertTo-Json cut off', () => {
  const section = (facts: unknown): object => ({ sections: [{ activityTitle: 'Job A', facts }] });

  it('gives way to a note', () => {
    for (const facts of [
      'System.Collections.Hashtable System.Collections.Hashtable',
      ['System.Object[]'],
      ' ',
    ]) {
      const [title, note, ...rest] = shown(section(facts));
      assert.deepEqual([title, rest], ['Job A', []]);
      assert.match(note, /ConvertTo-Json -Depth/);
    }
  });

  it('is read where it is a record', () => {
    assert.deepEqual(shown(section(['@{name=Size; value=3 GB}'])).slice(0, 3), [
      'Job A',
      'Size',
      '3 GB',
    ]);
  });

  it('is refused when nothing remains', () => {
    const cut = 'System.Collections.Specialized.OrderedDictionary';
    for (const item of [
      cut,
      { contentType, content: cut },
      { contentType, content: JSON.stringify(cardWith(cut)) },
      { contentType, content: cardWith(cut) },
    ])
      assert.throws(
        () => convert({ type: 'message', attachments: [item] }),
        /ConvertTo-Json -Depth/,
      );
  });

  it('is not seen in text that names a type', () => {
    const words = 'Cannot convert System.Collections.Hashtable to a string';
    assert.deepEqual(shown(textCard(words)), [words]);
  });
});

describe('a mention in a message’s entities', () => {
  const mentioned = { id: 'ada@example.com', name: 'Ada Example' };
  const tag = '<at>Ada Example</at>';

  for (const written of [tag, '<at>ada@example.com</at>']) {
    it(`shows the name for ${written}`, () => {
      const entities = [{ type: 'mention', text: written, mentioned }];
      for (const content of [
        { text: `Look, ${written}` },
        { attachments: [textCard(`Look, ${written}`)] },
      ]) {
        const { card, summary } = drawn({ type: 'message', entities, ...content });
        assert.equal(summary, 'Look, Ada Example');
        assert.deepEqual(shownBy(card), [`Look, ${tag}`]);
        assert.deepEqual(card.msteams.entities, [{ type: 'mention', text: tag, mentioned }]);
      }
    });
  }

  it('is left out when its text is not on the card', () => {
    const msteams = { entities: [{ type: 'mention', text: tag, mentioned }] };
    assert.deepEqual(drawn({ ...textCard('a'), msteams }).card.msteams.entities, []);
  });
});
