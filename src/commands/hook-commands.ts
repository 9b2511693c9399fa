import { cardMessage, type Message } from '../cards/card.js';
import { CardTemplate } from '../cards/template.js';

import ticketTemplate from '../cards/templates/hook-ticket.json' with { type: 'json' };
import urlTemplate from '../cards/templates/hook-url.json' with { type: 'json' };
import { HooklineError } from '../errors.js';
import type { Hooks } from '../hooks/hooks.js';
import type { Managers } from '../hooks/managers.js';
import type { Place } from '../store/directory.js';
import type { Hook } from '../store/hooks.js';
import type { MessageLog } from '../store/message-log.js';
import type { Context, Incoming } from './context.js';
import { listCard, statusCard } from './hook-reports.js';
import type { Registry } from './registry.js';

const URL_DIALOG = 'hook-url';
const cards = {
  ticket: new CardTemplate(ticketTemplate),
  url: new CardTemplate(urlTemplate),
};

export interface HookCommandParts {
  hooks: Hooks;
  managers: Managers;
  messages: MessageLog;
}

export function addHookCommands(
  commands: Registry,
  { hooks, managers, messages }: HookCommandParts,
): void {
  /** The place that the user is speaking in, if they may manage its hooks. */
  async function managedPlace({ door, conversation, user }: Incoming): Promise<Place> {
    if (door.name !== 'bot') {
      const why =
        'an outgoing webhook cannot tell members from guests, or show a secret to one person';
      throw new HooklineError('forbidden', `Ask the Hookline bot for that: ${why}.`);
    }
    return managers.admit(conversation.channelId, user.id);
  }

  async function namedHook(context: Context, name: string | undefined): Promise<Hook> {
    return hooks.named(await managedPlace(context), name);
  }

  async function offerUrl(hook: Hook, { user }: Context, headline: string): Promise<Message> {
    const ticket = await hooks.issueTicket(hook, user.id);
    const asker = user.name ?? 'the person who asked';
    return cardMessage(
      cards.ticket.card({ headline, asker, ticket, dialog: URL_DIALOG }),
      headline,
    );
  }

  commands.command(
    'hook add <name...>',
    { description: 'Make a URL that posts here' },
    async (context) => {
      const place = await managedPlace(context);
      const createdBy = context.user.name ?? context.user.id;
      const hook = await hooks.create({ name: context.args.name, place, createdBy });
      await context.reply(await offerUrl(hook, context, `The hook “${hook.name}” is ready.`));
    },
  );

  commands.command(
    'hook list',
    { description: 'List the hooks of this team or chat' },
    async (context) => {
      const found = await hooks.list((await managedPlace(context)).spaceId);
      if (found.length === 0)
        return context.reply('There are no hooks here yet. Say “hook add” and a name.');
      return context.reply(listCard(found));
    },
  );

  commands.command(
    'hook test [name...]',
    { description: 'Post a test card through a hook' },
    async (context) => {
      const hook = await namedHook(context, context.args.name);
      await hooks.test(hook);
      await context.reply(
        `A test card for “${hook.name}” is on its way to ${hook.conversationName ?? 'this chat'}.`,
      );
    },
  );

  commands.command(
    'hook status [name...]',
    { description: 'Show what waits and what has failed' },
    async (context) => {
      await context.reply(await statusCard(await namedHook(context, context.args.name), messages));
    },
  );

  commands.command(
    'hook retry [name...]',
    { description: 'Send a hook’s failed messages again' },
    async (context) => {
      const hook = await namedHook(context, context.args.name);
      const count = await hooks.retry(hook);
      await context.reply(
        count > 0
          ? `Sending ${count} of “${hook.name}” again.`
          : `“${hook.name}” has no failed messages.`,
      );
    },
  );

  commands.command(
    'hook rotate <name...>',
    { description: 'Replace a hook’s URL' },
    async (context) => {
      const hook = await namedHook(context, context.args.name);
      await hooks.retireUrl(hook);
      const headline = `The old URL of “${hook.name}” has stopped working, and a new one is ready.`;
      await context.reply(await offerUrl(hook, context, headline));
    },
  );

  commands.command('hook remove <name...>', { description: 'Delete a hook' }, async (context) => {
    const hook = await namedHook(context, context.args.name);
    await hooks.remove(hook);
    await context.reply(`The hook “${hook.name}” is removed, and its URL has stopped working.`);
  });

  commands.dialogs.set(URL_DIALOG, async ({ user }, { ticket }) => {
    const { hook, url } = await hooks.redeemTicket(String(ticket), user.id);
    return { title: 'Your hook’s URL', card: cards.url.card({ name: hook.name, url }) };
  });
}
