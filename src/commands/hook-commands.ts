import { cardMessage, type Message } from '../cards/card.js';
import { CardTemplate } from '../cards/template.js';
import listTemplate from '../cards/templates/hook-list.json' with { type: 'json' };
import ticketTemplate from '../cards/templates/hook-ticket.json' with { type: 'json' };
import urlTemplate from '../cards/templates/hook-url.json' with { type: 'json' };
import { HooklineError } from '../errors.js';
import type { Hooks } from '../hooks/hooks.js';
import type { Managers } from '../hooks/managers.js';
import type { Place } from '../store/directory.js';
import type { Hook } from '../store/hooks.js';
import type { Context, Incoming } from './context.js';
import type { Registry } from './registry.js';

const URL_DIALOG = 'hook-url';
const cards = {
  list: new CardTemplate(listTemplate),
  ticket: new CardTemplate(ticketTemplate),
  url: new CardTemplate(urlTemplate),
};

/** `hook add`, `list`, `test`, `rotate` and `remove`. */
export function addHookCommands(commands: Registry, hooks: Hooks, managers: Managers): void {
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
      const rows = (await hooks.list((await managedPlace(context)).spaceId)).map(listRow);
      if (rows.length === 0)
        return context.reply('There are no hooks here yet. Say “hook add” and a name.');
      return context.reply(cards.list.card({ title: 'Hooks', rows }));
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

function listRow(hook: Hook): object {
  const detail = [
    hook.conversationName && `Posts to ${hook.conversationName}`,
    `Added by ${hook.createdBy}`,
    hook.backlog > 0 && `${hook.backlog} waiting`,
  ];
  return { name: hook.name, detail: detail.filter(Boolean).join(' · '), problem: hook.goneReason };
}
