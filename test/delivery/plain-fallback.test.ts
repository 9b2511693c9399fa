import assert from 'node:assert/strict';
import { connectorError } from '../../src/sandbox/teams/connector-api.js';
import { problemsOf } from '../support/card-parser.js';
import { cardOf, elementsOf, wordsOf } from '../support/cards.js';
import { onBothEngines } from '../support/postgres.js';
import { World } from '../support/world.js';

const fancy = (text) => ({
  type: 'AdaptiveCard',
  body: [
    { type: 'Fancy', items: [{ type: 'TextBlock', text }] },
    { type: 'FactSet', facts: [{ title: 'Region', value: 'north-2' }] },
    { type: 'RichTextBlock', inlines: ['a*b', { type: 'TextRun', text: ' and c*d' }] },
  ],
  actions: [
    { type: 'Action.OpenUrl', title: 'Open', url: 'https://x.example/a_(b)' },
    { type: 'Action.Submit', title: 'Send', data: { text: 'made-up-key' } },
  ],
});

onBothEngines('a card that Teams refuses with 400', (envOf) => {
  let world, hook;
  beforeEach(async function () {
    world = await World.start(await envOf(this));
    hook = await world.addHook();
    world.teams.connector.fault = ({ activity }) =>
      JSON.stringify(activity).includes('Fancy') ? connectorError(400, 'BadSyntax') : undefined;
  });

  it('is posted as its words and links, and the log has the reason', async () => {
    const [message] = await world.deliver(hook, fancy('Shop is **down**'));
    assert.match(
      wordsOf(message),
      /^CI\nShop is \**down\**\nRegion north-2\na\*b and c\*d\n.*Open.*\nTeams refused/,
    );
    const json = JSON.stringify(cardOf(message));
    assert.deepEqual(
      [
        /x\.example\/a_(\(|%28)b/.test(json),
        json.includes('made-up-key'),
        problemsOf(cardOf(message)),
      ],
      [true, false, []],
    );
    const [{ status, notes }] = await world.log(hook);
    assert.equal(status, 'delivered');
    assert.match(notes[0], /words and links.*400 BadSyntax/);
    assert.ok(world.logLines.some(({ reason }) => /400 BadSyntax/.test(reason)));
  });

  it('still edits the card of its key', async () => {
    await world.deliver(hook, 'first', { 'Hookline-Key': 'k' });
    const messages = await world.deliver(hook, fancy('second'), { 'Hookline-Key': 'k' });
    assert.deepEqual([messages.length, elementsOf(cardOf(messages[0]), 'Fancy')], [1, []]);
    assert.match(wordsOf(messages[0]), /second/);
  });

  it('fails if its words are refused too', async () => {
    await world.deliver(hook, 'Fancy');
    const [{ status, error }] = await world.log(hook);
    assert.deepEqual([status, /400 BadSyntax/.test(error)], ['failed', true]);
  });
});
