import type { Command } from 'commander';
import type { PollView } from '../../http/api/feed-views.js';
import type { MessageView, Page } from '../../http/api/views.js';
import { HooklineError } from '../../runtime/errors.js';
import { formatTable } from '../table.js';
import { api, print } from './group.js';
import { callHook, pathOf } from './lookup.js';

/** The commands that post a hook's messages, hold them back, or show them. */
export function addMessageCommands(hooks: Command): void {
  hooks
    .command('test <hook>')
    .description('post a test card')
    .action(async (hook: string) => {
      const queued = await callHook<{ id: string }>(hook, 'POST', 'test');
      print(queued, ({ id }) => `Queued as ${id}.`);
    });

  hooks
    .command('messages <hook>')
    .alias('status')
    .description('show what became of the latest messages')
    .action(async (hook: string) => {
      print(await callHook<Page<MessageView>>(hook, 'GET', 'messages'), ({ items }) =>
        formatTable([
          ['RECEIVED', 'STATUS', 'SUMMARY', 'REASON', 'TO'],
          ...items.map((message) => [
            message.createdAt,
            message.status,
            message.summary.slice(0, 50),
            message.error,
            message.person ?? message.channelId,
          ]),
        ]),
      );
    });

  hooks
    .command('discard <hook>')
    .description('do not post what waits; “retry” brings it back')
    .action(async (hook: string) => {
      const path = await pathOf(hook, { removedFirst: true });
      print(
        await api().call<{ discarded: number }>('POST', `${path}/discard`),
        ({ discarded }) => `Discarded ${discarded}.`,
      );
    });

  hooks
    .command('retry <hook>')
    .description('queue its failed and discarded messages again')
    .action(async (hook: string) => {
      const retried = await callHook<{ replayed: number }>(hook, 'POST', 'retry');
      print(retried, ({ replayed }) => `Queued ${replayed} again.`);
    });

  hooks
    .command('mute <hook> <duration...>')
    .description('log its posts without posting them, for a time such as 2h')
    .action(async (hook: string, words: string[]) => {
      const body = { duration: words.join(' ') };
      const muted = await callHook<{ mutedUntil: string }>(hook, 'POST', 'mute', body);
      print(muted, ({ mutedUntil }) => `Muted until ${mutedUntil}.`);
    });

  hooks
    .command('unmute <hook>')
    .description('end a mute')
    .action(async (hook: string) => {
      await callHook(hook, 'DELETE', 'mute');
      print({ mutedUntil: null }, () => 'Not muted any more.');
    });

  hooks
    .command('poll <hook>')
    .description('read its feed now')
    .action(async (hook: string) => {
      const polled = await callHook<PollView>(hook, 'POST', 'poll');
      if (polled.error)
        throw new HooklineError('unavailable', `The feed could not be read. ${polled.error}`);
      print(polled, ({ posted, waiting }) => `Queued ${posted} new, and ${waiting} more to come.`);
    });
}
