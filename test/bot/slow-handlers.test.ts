import assert from 'node:assert/strict';
import { Registry } from '../../src/commands/registry.js';
import { Templates } from '../../src/commands/templates.js';
import { connectorError } from '../../src/sandbox/teams/connector-api.js';
import { wordsOf } from '../support/cards.js';
import { onCleanup } from '../support/cleanup.js';
import { eventually } from '../support/eventually.js';
import { World } from '../support/world.js';

/** The local Teams gives up after 5 s, so an answer that a test sees came in time. */
async function slowWorld(options = {}) {
  let finish;
  const finished = new Promise((resolve) => (finish = resolve));
  const registry = new Registry();
  registry.command('slow', {}, async (ctx) => {
    await ctx.reply('Looking');
    await finished;
    await ctx.reply('Found');
  });
  const world = await World.start(
    {},
    { own: { registry, templates: new Templates() }, ...options },
  );
  onCleanup(finish);
  return { world, finish };
}

const late = (world, room) =>
  eventually(() => world.messages(room).find((message) => wordsOf(message) === 'Found'));

describe('a slow handler', () => {
  it('gets a holding reply from the webhook, and its answer follows in the thread or else beside it', async () => {
    const { world, finish } = await slowWorld();
    const refusing = world.teams.workspace.addChannel(world.general, 'Refusing');
    world.teams.connector.fault = ({ conversationId }) =>
      conversationId.startsWith(`${refusing.id};`)
        ? connectorError(403, 'BotNotInConversationRoster')
        : undefined;
    const [holding] = await Promise.all(
      [world.alerts, refusing].map((room) => world.askWebhook('slow', { room })),
    );
    assert.match(wordsOf(holding), /^Looking\n\nStill working/);
    finish();

    const [threaded, beside] = [await late(world, world.alerts), await late(world, refusing)];
    assert.deepEqual(
      [threaded.author.kind, threaded.rootId, beside.rootId],
      ['bot', holding.rootId, beside.id],
    );
  });

  it('is honest when the bot is not installed, and its answer is logged', async () => {
    const { world, finish } = await slowWorld({ install: false });
    assert.match(wordsOf(await world.askWebhook('slow')), /not installed in this team/);
    finish();
    assert.equal(
      (await eventually(() => world.logLines.find((line) => line.answer))).answer.text,
      'Found',
    );
    assert.deepEqual(world.calls, []);
  });

  it('shows typing at the bot door, whose request is answered before it ends', async () => {
    const { world, finish } = await slowWorld();
    const { client } = world.teams;
    const { status } = await client.toBot({
      ...client.activity({ room: world.alerts }),
      type: 'message',
      text: 'slow',
    });
    assert.equal(status, 200);
    assert.ok(world.calls.some(({ kind }) => kind === 'typing'));
    finish();
    await late(world, world.alerts);
  });
});
