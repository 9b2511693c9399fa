import assert from 'node:assert/strict';
import sinon from 'sinon';
import { createApp } from '../../src/index.js';
import { testApp } from '../../src/testing.js';
import { elementsOf, linesOf } from '../support/cards.js';
import { onCleanup, scratchDir } from '../support/cleanup.js';

const ADMIN = '00000000-0000-4000-8000-00000000000a';
const text = (words) => ({ type: 'TextBlock', text: words });

async function running(define) {
  const log = { debug: sinon.spy(), info: sinon.spy(), warn: sinon.spy(), error: sinon.spy() };
  const app = createApp({ log });
  define(app);
  const teams = await testApp(app, { env: {} });
  onCleanup(() => teams.stop());
  return { app, teams, log };
}

describe('an app', () => {
  for (const door of ['bot', 'webhook']) {
    describe(`through the ${door}`, () => {
      it('tells a handler what was said, by whom and where', async () => {
        let seen;
        const { teams } = await running((app) =>
          app.command('note <n:number> <words...>', (ctx) => void (seen = ctx)),
        );
        await teams[door].say('NOTE 2 a < b');
        assert.deepEqual(
          [seen.text, seen.args, seen.user.name],
          ['NOTE 2 a < b', { n: 2, words: 'a < b' }, 'Member'],
        );
        assert.deepEqual(
          [seen.conversation.teamId, seen.door.name, seen.door.can.buttons],
          [teams.teamId, door, door === 'bot'],
        );
        assert.match(seen.rawText, /^<at>/);
      });

      it('runs middleware around the handler, which it may stop', async () => {
        const { teams } = await running((app) =>
          app
            .use(async (ctx, next) => {
              if (ctx.text.includes('stop')) return ctx.reply('stopped');
              ctx.state.word = 'inside';
              await next();
              await ctx.reply('after');
            })
            .command('go [how]', (ctx) => ctx.reply(ctx.state.word)),
        );
        assert.match((await teams[door].say('go')).text, /^inside\s+after$/);
        assert.equal((await teams[door].say('go stop')).text, 'stopped');
      });

      it('keeps a command, and its line in help, to its users and teams', async () => {
        const { teams } = await running((app) =>
          app
            .command('purge', { users: [ADMIN.toUpperCase()] }, (ctx) => ctx.reply('purged'))
            .command('elsewhere', { teams: ['19:other'] }, () => {}),
        );
        const admin = { user: { aadObjectId: ADMIN } };
        assert.equal((await teams[door].say('purge', admin)).text, 'purged');
        for (const command of ['purge', 'elsewhere'])
          assert.match((await teams[door].say(command)).text, /may not/);
        assert.match((await teams[door].say('help', admin)).text, /purge/);
        assert.doesNotMatch((await teams[door].say('help')).text, /purge|elsewhere/);
      });

      it('apologises for a throw with a reference, and logs the stack under it', async () => {
        const { teams, log } = await running((app) =>
          app.command('boom', () => Promise.reject(new Error('password wrong'))),
        );
        const answer = await teams[door].say('boom');
        const [{ err, reference }] = log.error.firstCall.args;
        assert.equal(answer.text, `Sorry, something went wrong. Reference: ${reference}`);
        assert.match(err.stack, /password wrong/);
      });

      it('sends replies in order although they are not awaited', async () => {
        const { teams } = await running((app) =>
          app.command('count', (ctx) => ['1', '', '2', '3'].forEach((n) => ctx.reply(n))),
        );
        const answer = await teams[door].say('count');
        assert.deepEqual(
          [answer.text.split(/\s+/), answer.messages.length],
          [['1', '2', '3'], door === 'bot' ? 3 : 1],
        );
      });

      it('gives a catch-all what no command takes', async () => {
        const { teams } = await running((app) =>
          app.command('*', (ctx) => ctx.reply(`got ${ctx.text}`)),
        );
        assert.equal((await teams[door].say('help me')).text, 'got help me');
        assert.match((await teams[door].say('help')).text, /What I can do/);
      });
    });
  }

  it('takes a webhook reply’s buttons out, and shows what they would reveal', async () => {
    const link = { type: 'Action.OpenUrl', title: 'Link', url: 'https://x.example/' };
    const card = {
      type: 'AdaptiveCard',
      body: [
        {
          type: 'Container',
          selectAction: { type: 'Action.Submit' },
          items: [{ type: 'Input.Text', id: 'i' }, text('Top')],
        },
        { ...text('Toggled'), id: 'more', isVisible: false },
        {
          type: 'ActionSet',
          actions: [{ type: 'Action.ToggleVisibility', targetElements: ['more'] }],
        },
      ],
      actions: [
        link,
        { type: 'Action.Execute' },
        {
          type: 'Action.ShowCard',
          title: 'More',
          card: { body: [text('Inner')], actions: [link, { type: 'Action.Submit' }] },
        },
      ],
    };
    const { teams } = await running((app) => app.command('card', (ctx) => ctx.reply(card)));
    assert.deepEqual((await teams.bot.say('card')).cards, [card]);
    const { cards } = await teams.webhook.say('card');
    assert.deepEqual(
      [linesOf(cards), elementsOf(cards, 'Action.OpenUrl').length],
      [['Top', 'Toggled', 'More', 'Inner'], 2],
    );
    assert.doesNotMatch(JSON.stringify(cards), /Action\.(?!OpenUrl)|Input\.|"isVisible":false/);
  });

  it('keeps plain text plain when a webhook merges it with Markdown', async () => {
    const { teams } = await running((app) =>
      app.command('mix', (ctx) =>
        Promise.all([ctx.reply({ markdown: '**a**' }), ctx.reply('**b**')]),
      ),
    );
    const { messages, cards } = await teams.webhook.say('mix');
    assert.deepEqual(
      [messages[0].text, messages[0].textFormat, elementsOf(cards, 'TextRun')[0].text],
      ['**a**', 'markdown', '**b**'],
    );
  });

  it('splits a reply that is too large for Teams', async () => {
    const { teams } = await running((app) =>
      app.command('dump', (ctx) => ctx.reply('word '.repeat(15_000))),
    );
    assert.equal((await teams.bot.say('dump')).text.match(/word/g).length, 15_000);
  });

  it('handles its own buttons, as Execute or Submit', async () => {
    const actions = [
      { type: 'Action.Execute', title: 'A', verb: 'vote', data: { id: 1 } },
      { type: 'Action.Submit', title: 'B', data: { verb: 'vote', id: 2 } },
    ];
    const { teams } = await running((app) =>
      app
        .command('poll', (ctx) => ctx.reply({ type: 'AdaptiveCard', actions }))
        .action('vote', (ctx) => JSON.stringify(ctx.data)),
    );
    const poll = await teams.bot.say('poll');
    assert.equal((await poll.press('A', { why: 'x' })).text, '{"id":1,"why":"x"}');
    assert.equal((await poll.press('B')).text, '{"id":2}');
  });

  it('posts through a hook by name or URL', async () => {
    const { app, teams } = await running(() => {});
    const url = await teams.addHook('Deploys');
    await app.post('deploys', { text: 'started' }, { key: 'k' });
    await app.post(url, 'step', { thread: 'k' });
    assert.equal((await teams.posts()).text, 'Deploys\nstarted\nDeploys\nstep');
    await assert.rejects(app.post('nothing', 'a'), /no hook “nothing”/);
  });

  it('starts and stops with settings of its own', async () => {
    const env = {
      PORT: '0',
      HOST: '127.0.0.1',
      HOOKLINE_DATA_DIR: scratchDir(),
      HOOKLINE_LOG_LEVEL: 'silent',
      HOOKLINE_OUTGOING_SECRET_A: 'c2VjcmV0',
    };
    const app = createApp({ env });
    onCleanup(() => app.stop());
    const { url } = await app.start({ signals: false });
    assert.equal((await fetch(`${url}/api/outgoing/a`, { method: 'POST' })).status, 401);
    await app.stop();
    await assert.rejects(app.post('a', 'b'), /app.start/);
  });
});
