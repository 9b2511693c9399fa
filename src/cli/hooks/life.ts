import type { Command } from 'commander';
import type { HookView } from '../../http/api/views.js';
import { feedOf, type FeedFlags } from './feed-flags.js';
import { api, print } from './group.js';
import { callHook, pathOf } from './lookup.js';

interface AddFlags extends FeedFlags {
  channel?: string;
  team?: string;
  workflowUrl?: string;
}

export type WithUrl = HookView & { url: string; limitations?: string[] };

function printUrl(hook: WithUrl): void {
  print(hook, ({ url }) => url);
  console.warn('Copy this URL now: it is not stored and cannot be shown again.');
  for (const limitation of hook.limitations ?? []) console.warn(`Through Workflows: ${limitation}`);
}

/** The commands that begin and end a hook or its URL. */
export function addLifeCommands(hooks: Command): void {
  hooks
    .command('add <name>')
    .description('make a hook and print its URL')
    .option('--channel <id>', 'where the bot posts; see “hookline hooks channels”')
    .option('--team <id>', 'the team of a channel that the bot has not met, to find it at once')
    .option('--workflow-url <url>', 'post through this Power Automate flow in place of the bot')
    .option('--feed <url>', 'follow this RSS, Atom or JSON feed')
    .option('--feed-every <seconds>', 'how often to read it (default: 900)', Number)
    .action(async (name: string, { channel, team, workflowUrl, ...flags }: AddFlags) => {
      const body = { name, channelId: channel, teamId: team, workflowUrl, feed: feedOf(flags) };
      printUrl(await api().call<WithUrl>('POST', '/hooks', body));
    });

  hooks
    .command('rotate <hook>')
    .description('replace a hook’s URL and print the new one')
    .option('--keep-old <hours>', 'let the old URL work for this long', Number, 0)
    .action(async (hook: string, { keepOld }: { keepOld: number }) => {
      printUrl(await callHook<WithUrl>(hook, 'POST', 'rotate', { keepOldForHours: keepOld }));
    });

  hooks
    .command('remove <hook>')
    .description('delete a hook')
    .option('--discard', 'do not post what still waits')
    .action(async (hook: string, { discard }: { discard?: boolean }) => {
      const path = await pathOf(hook);
      await api().call('DELETE', discard ? `${path}?discard=true` : path);
      print({ removed: true }, () => 'Removed.');
      // It is there only for as long as something waits.
      const left = await api()
        .call<HookView>('GET', path)
        .catch(() => undefined);
      if (left)
        console.warn(
          `${left.backlog} waiting will still be posted. “hookline hooks discard ${left.id}” stops that.`,
        );
    });
}
