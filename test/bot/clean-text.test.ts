import assert from 'node:assert/strict';
import { cleanText } from '../../src/bot/clean-text.js';

const mention = (name, id) => ({
  type: 'mention',
  text: `<at>${name}</at>`,
  mentioned: { id, name },
});
const bot = { id: '28:bot', name: 'Hookline' };

describe('cleanText', () => {
  const cases = {
    'a non-breaking space': ['<at>Hook</at>&nbsp;order\u00a042\n', 'order 42'],
    'no space after the mention': ['<at>Hook</at>help', 'help'],
    'a mention in the middle': ['please <at>Hook</at> help', 'please help'],
    'an unclosed pasted block': [
      '<at>Hook</at>&nbsp;<div itemprop="copy-paste-block">order <b>SO1</b>\n',
      'order SO1',
    ],
    'line breaks of each kind': [
      '<at>Hook</at> <p>a</p>\r\n<p>b<br>\nc</p>d\r\n\r\ne',
      'a\nb\nc\nd\n\ne',
    ],
    comparisons: ['<at>Hook</at> a < b &amp;&amp; c &gt; d, x<y', 'a < b && c > d, x<y'],
    'words in angle brackets': [
      '<at>Hook</at> List<String> <name> a <b and c> d',
      'List<String> <name> a <b and c> d',
    ],
    'markup that the user typed': [
      '<at>Hook</at> &lt;b&gt;x&lt;/b&gt; &amp;nbsp;',
      '<b>x</b> &nbsp;',
    ],
    'a query string': [
      '<at>Hook</at> https://x.example/?a=1&copy=2',
      'https://x.example/?a=1&copy=2',
    ],
    'a link': [
      '<at>Hook</at> <a href="https://x.example/">https://x.example/</a>',
      'https://x.example/',
    ],
    'emoji, but not pictures': [
      '<at>Hook</at> 🎉<img alt="🙂" src="x"><emoji alt="👍"></emoji><img alt="image" src="y">',
      '🎉🙂👍',
    ],
  };
  for (const [name, [text, expected]] of Object.entries(cases)) {
    it(`handles ${name}`, () => {
      assert.deepEqual(cleanText({ text, recipient: null, entities: null }), {
        text: expected,
        mentions: [],
      });
    });
  }

  it('keeps other people as names and as data, wherever the bot is mentioned', () => {
    const entities = [mention('On', '29:a'), mention('Call', '29:a'), mention('Hookline', bot.id)];
    assert.deepEqual(
      cleanText({
        text: '<at>On</at> <at>Call</at> <at>Hookline</at> page',
        recipient: bot,
        entities,
      }),
      {
        text: 'On Call page',
        mentions: [{ name: 'On Call', id: '29:a' }],
      },
    );
  });

  it('finds a webhook by its name when there are no entities', () => {
    assert.deepEqual(cleanText({ text: '<at>Teammate</at> ask <at>Orders</at>' }, 'orders'), {
      text: 'Teammate ask',
      mentions: [{ name: 'Teammate' }],
    });
  });

  it('tells the bot from a person with the same name', () => {
    const entities = [mention('Hookline', bot.id), mention('Hookline', '29:b')];
    assert.deepEqual(
      cleanText({ text: '<at>Hookline</at> greet <at>Hookline</at>', recipient: bot, entities }),
      {
        text: 'greet Hookline',
        mentions: [{ name: 'Hookline', id: '29:b' }],
      },
    );
  });
});
