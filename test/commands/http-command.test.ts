import assert from 'node:assert/strict';
import { verifySignature } from '../../src/net/signature.js';
import { textCard, wordsOf } from '../support/cards.js';
import { configWith } from '../support/files.js';
import { startServer } from '../support/server.js';
import { World } from '../support/world.js';

const ERP_SECRET = 'c2VjcmV0';

async function withBackEnd(answer, fields = {}) {
  const backEnd = await startServer(answer);
  const command = {
    name: 'order',
    usage: 'order <number>',
    url: `${backEnd.url}/?code=URL-KEY`,
    secretEnv: 'ERP_SECRET',
    fallback: 'Nothing.',
    ...fields,
  };
  const world = await World.start({
    ERP_SECRET,
    ...configWith({ commands: [command] }, { 'row.json': textCard('Row ${id}') }),
  });
  return { world, backEnd };
}

describe('a command from hookline.yaml', () => {
  it('sends the signed activity with plainText and args, and not after a wrong call', async () => {
    const { world, backEnd } = await withBackEnd(() => ({ body: { reply: 'ok' } }));
    assert.match(wordsOf(await world.ask('order')), /Usage: order <number>/);
    await world.ask('order “SO 1”');
    const [{ body, headers }, ...others] = backEnd.requests;
    assert.deepEqual(
      [verifySignature(body, headers.authorization, ERP_SECRET), others],
      [{ valid: true }, []],
    );
    const { text, plainText, args, from } = JSON.parse(body);
    assert.deepEqual(
      [text, plainText, args, from.name],
      ['<at>Hookline</at> order “SO 1”', 'order “SO 1”', { number: 'SO 1' }, 'Member'],
    );
  });

  it('sends what was quoted', async () => {
    const { world, backEnd } = await withBackEnd(() => ({ body: { reply: 'ok' } }));
    const quotes = [{ text: 'Where is it?', messageId: '17', author: 'Ada' }];
    await world.teams.client.tellBot({ room: world.general, text: 'order 1', quotes });
    const sent = JSON.parse(backEnd.requests[0].body);
    assert.deepEqual([sent.plainText, sent.quotes], ['order 1', quotes]);
  });

  it('is closed when its list of users is [], and the log says so', async () => {
    const { world, backEnd } = await withBackEnd(() => ({ body: {} }), { users: [] });
    assert.match(wordsOf(await world.ask('order 1')), /You may not use/);
    assert.deepEqual(backEnd.requests, []);
    assert.match(JSON.stringify(world.logLines), /Nobody may use this command/);
  });

  const rows = [{ id: 1 }, { id: 2 }];
  const answers = {
    'the reply property': [{ reply: 'a', other: 'b' }, {}, 'a'],
    'a property inside a list, as n8n answers': [
      [{ out: { n: 0 } }],
      { replyProperty: 'out.n' },
      '0',
    ],
    'a property through a template': [{ reply: { id: 7 } }, { template: 'row.json' }, 'Row 7'],
    'the first of ORDS’ items': [
      { items: rows, hasMore: false },
      { reply: 'first', template: 'row.json' },
      'Row 1',
    ],
    'every entry through a template': [
      rows,
      { reply: 'all', template: 'row.json' },
      'Row 1\nRow 2',
    ],
    'every entry as a table': [rows, { reply: 'all' }, 'Results\nId\n1\n2'],
    'a long id, unrounded': ['{"id":9007199254740993}', { reply: 'first' }, 'Id\n9007199254740993'],
    'a message': [
      { type: 'message', text: 'as is', attachments: null },
      { template: 'row.json' },
      'as is',
    ],
    'a card': [textCard('as is'), {}, 'as is'],
    'plain text': ['as is\n', {}, 'as is'],
    'the fallback for no rows': [{ items: [] }, { reply: 'all' }, 'Nothing.'],
    'the fallback for no such property': [{ other: 1 }, {}, 'Nothing.'],
    'the fallback for no body': ['', {}, 'Nothing.'],
  };
  for (const [name, [body, fields, expected]] of Object.entries(answers)) {
    it(`shows ${name}`, async () => {
      const { world } = await withBackEnd(() => ({ body }), fields);
      assert.deepEqual(
        [wordsOf(await world.ask('order 1')), wordsOf(await world.askWebhook('order 1'))],
        [expected, expected],
      );
    });
  }

  const failures = {
    'answered with the error 500': () => ({ status: 500, body: 'stack trace' }),
    'did not answer within 0.2 s': () => new Promise(() => {}),
    'could not be reached (UND_ERR_SOCKET)': () => ({ reset: true }),
  };
  for (const [problem, answer] of Object.entries(failures)) {
    it(`says that its back end ${problem}`, async () => {
      const { world } = await withBackEnd(answer, { timeout: 0.2 });
      assert.equal(wordsOf(await world.ask('order 1')), `The back end of “order” ${problem}.`);
      assert.doesNotMatch(world.traces(), /URL-KEY/);
    });
  }
});
