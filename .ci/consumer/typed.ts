import { createApp, type CommandContext } from 'hookline';
import { testApp } from 'hookline/testing';
import { verifySignature } from 'hookline/webhook';

const app = createApp();
app.command('add <a:number> [b:number] [note...]', { description: 'Adds' }, (ctx) => {
  const { a, b, note }: { a: number; b?: number; note?: string } = ctx.args;
  // @ts-expect-error The pattern has no such argument.
  void ctx.args.c;
  // @ts-expect-error This one is optional.
  void (ctx satisfies CommandContext<{ b: number }>);
  return ctx.reply(`${a + (b ?? 0)} ${note}`);
});

const teams = await testApp(app);
const answers = [await teams.bot.say('add 1 2 in all'), await teams.webhook.say('add 1 2 in all')];
await teams.stop();
if (answers.some(({ text }) => text !== '3 in all')) throw new Error(JSON.stringify(answers));
if (verifySignature('', 'HMAC wrong', 'c2VjcmV0').valid)
  throw new Error('A wrong signature passed');
