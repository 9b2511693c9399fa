import assert from 'node:assert/strict';
import { cleanText, createApp, type Context } from '../../src/index.js';
import { signBody, createWebhookHandler } from '../../src/webhook.js';
import { testApp } from '../../src/testing.js';
import { onCleanup } from '../support/cleanup.js';

const marker = (id: string): string => `<quoted messageId="${id}"/>`;
const entity = (messageId: string, preview: string): object => ({
  type: 'quotedReply',
  quotedReply: { messageId, preview, senderName: 'Ada', senderId: '29:a' },
});
const block = (id: string, words: string): string =>
  `<blockquote itemscope itemtype="http://schema.skype.com/Reply" itemid="${id}">\n` +
  `<strong itemprop="mri" itemid="29:a">Ada</strong><span itemprop="time" itemid="${id}"></span>\n` +
  `<p itemprop="preview">${words}</p>\n</blockquote>`;
const quote = (messageId: string, text: string): object => ({
  text,
  messageId,
  author: 'Ada',
  authorId: '29:a',
});
const html = (content: string): object[] => [{ contentType: 'text/html', content }];
const SPAN = '<span itemtype="http://schema.skype.com/Mention" itemid="0">Hook</span>';
const emoji = (alt: string): string =>
  `<img itemtype="http://schema.skype.com/Emoji" alt="${alt}" src="x">`;

describe('a quoted reply', () => {
  const forms = {
    marker: { mark: marker, entities: [entity('1', 'shipped?'), entity('2', 'shipped?')] },
    blockquote: { mark: (id: string) => block(id, 'shipped?'), entities: null },
  };
  for (const [form, { mark, entities }] of Object.entries(forms)) {
    for (const layout of ['1\n2\n@ note hello', '@ 1 2 note hello', '1@ note 2 hello']) {
      it(`as a ${form} is set apart in ${JSON.stringify(layout)}`, () => {
        const text = layout.replace(/\d/g, mark).replace('@', '<at>Hook</at>');
        assert.deepEqual(cleanText({ text, entities }), {
          text: 'note hello',
          mentions: [],
          quotes: [quote('1', 'shipped?'), quote('2', 'shipped?')],
        });
      });
    }
  }

  it('does not lend its mentions to the message', () => {
    const text = `${block('1', 'ask <at>Lee</at>')}<at>Hook</at> note`;
    assert.deepEqual(cleanText({ text }), {
      text: 'note',
      mentions: [],
      quotes: [quote('1', 'ask Lee')],
    });
  });

  it('is found in the HTML when the text leaves it out or flattens it', () => {
    const attachments = html(`${block('1', 'shipped?')}<p>${SPAN} note</p>`);
    for (const start of ['', marker('1'), 'Ada\r\nshipped?\r\n']) {
      const { text, quotes } = cleanText({ text: `${start}<at>Hook</at> note`, attachments });
      assert.deepEqual([text, quotes], ['note', [quote('1', 'shipped?')]]);
    }
  });

  it('is not what the user typed or set off themselves', () => {
    const text = '<at>Hook</at> &lt;quoted messageId="1"/&gt;<blockquote>a</blockquote>';
    assert.deepEqual(cleanText({ text }), { text: '<quoted messageId="1"/>\na', mentions: [] });
  });

  it('has a bound', () => {
    const entities = Array.from({ length: 99 }, (_, id) => entity(`${id}`, 'a'.repeat(9999)));
    const { quotes = [] } = cleanText({ text: 'note', entities });
    assert.deepEqual([quotes.length, quotes[0]?.text.length], [20, 4000]);
  });

  for (const door of ['bot', 'webhook'] as const) {
    it(`reaches the handler through the ${door}`, async () => {
      let seen: Context | undefined;
      const app = createApp().command('note <text...>', (ctx) => void (seen = ctx));
      const teams = await testApp(app, { env: {} });
      onCleanup(() => teams.stop());
      const quoted = { text: 'a <b> & "c"', author: 'Ada', messageId: '17' };
      await teams[door].say('note hello', { quote: [quoted, 'more'] });
      assert.deepEqual(
        [seen?.text, seen?.quotes[0], seen?.quotes[1]?.text],
        ['note hello', quoted, 'more'],
      );
    });
  }
});

describe('a webhook’s name of several words', () => {
  const split = '<at>Order</at>&nbsp;<at>Desk</at>&nbsp;';
  const cases: [text: string, name: string | undefined, clean: string, others: string[]][] = [
    [`${split}note`, undefined, 'note', []],
    [`${split}<at>Ada</at> note`, 'order-desk', 'Ada note', ['Ada']],
    [`<at>Ada</at> ask ${split}`, 'OrderDesk', 'Ada ask', ['Ada']],
    ['<at>Ada</at> ask <at>Order Desk</at>', 'order_desk', 'Ada ask', ['Ada']],
    ['<at>Hook</at> <at>Ada</at> note', 'hook', 'Ada note', ['Ada']],
    ['<at>Hook</at> <at>Ada Example</at> note', undefined, 'Ada Example note', ['Ada Example']],
  ];
  for (const [text, name, clean, others] of cases) {
    it(`is taken out of ${text} as ${name ?? 'a guess'}`, () => {
      const mentions = others.map((other) => ({ name: other }));
      assert.deepEqual(cleanText({ text }, name), { text: clean, mentions });
    });
  }
});

describe('emoji that are only in the HTML', () => {
  const text = '<at>Hook</at> note  shipped ';

  it('are put in their places', () => {
    const attachments = html(`<p>${SPAN} note ${emoji('🚢')} shipped ${emoji('👍🏽')}</p>`);
    assert.equal(cleanText({ text, attachments }).text, 'note 🚢 shipped 👍🏽');
  });

  it('are not taken from HTML that says something else', () => {
    const attachments = html(`<p>${SPAN} remove all ${emoji('👍')}</p>`);
    assert.equal(cleanText({ text, attachments }).text, 'note  shipped');
  });
});

describe('a command', () => {
  const secret = 'c2VjcmV0';
  const app = createApp()
    .command('ping', (ctx) => ctx.reply('pong'))
    .command('note <text...>', (ctx) => ctx.reply(ctx.args.text));
  const answers = {
    '<at>Order</at> ping 👍🏽': 'pong',
    '<at>Order</at> 👋 note shipped 👍': 'shipped 👍',
    '<at>Order</at> <at>Desk</at> note hello': 'hello',
  };
  for (const [text, answer] of Object.entries(answers)) {
    it(`is heard in ${text}`, async () => {
      const body = JSON.stringify({ type: 'message', id: '1', text, conversation: { id: 'c' } });
      const handle = createWebhookHandler(app, { secret, name: 'order' });
      const response = await handle({ body, headers: { authorization: signBody(body, secret) } });
      assert.equal(JSON.parse(response.body).text, answer);
    });
  }
});
