import { cardMessage, type Message } from '../cards/card.js';
import { CardTemplate } from '../cards/template.js';
import ticketTemplate from '../cards/templates/hook-ticket.json' with { type: 'json' };
import urlTemplate from '../cards/templates/hook-url.json' with { type: 'json' };
import manageTemplate from '../cards/templates/manage.json' with { type: 'json' };
import type { DialogTokens } from '../hooks/dialog-tokens.js';
import type { Hooks } from '../hooks/hooks.js';
import type { Managers } from '../hooks/managers.js';
import type { Hook } from '../model/hook.js';
import { MANAGE_DIALOG } from '../rules/notices/notice-cards.js';
import type { HealthStore } from '../store/hooks/health.js';
import type { RefusalStore } from '../store/hooks/refusals.js';
import type { MessageLog } from '../store/queue/message-log.js';
import { BUILT_IN } from './built-in-menu.js';
import type { Incoming } from './context.js';
import { accessOf, actorOf, askerOf, namedHook } from './hook-lookup.js';
import { addRemovalCommands } from './hook-removal.js';
import { listCard, statusCard } from './hook-reports.js';
import { addRetryButton } from './hook-retry.js';
import type { Registry } from './registry.js';

const URL_DIALOG = 'hook-url';
const cards = {
  ticket: new CardTemplate(ticketTemplate),
  url: new CardTemplate(urlTemplate),
  manage: new CardTemplate(manageTemplate),
};

export interface HookCommandParts {
  hooks: Hooks;
  managers: Managers;
  messages: MessageLog;
  refusals: RefusalStore;
  health: HealthStore;
  dialogTokens: DialogTokens;
  publicUrl: string;
}

export function addHookCommands(registry: Registry, parts: HookCommandParts): void {
  const { hooks, managers, messages, refusals, health, dialogTokens, publicUrl } = parts;

  async function offerUrl(hook: Hook, { user }: Incoming, headline: string): Promise<Message> {
    const ticket = await hooks.issueTicket(hook, user.id);
    const asker = user.name ?? 'the person who asked';
    return cardMessage(
      cards.ticket.card({ headline, asker, ticket, dialog: URL_DIALOG }),
      headline,
    );
  }

  registry.command(...BUILT_IN.add, async (context) => {
    const { access, place } = await askerOf(context, managers);
    const hook = await hooks.create({
      name: context.args.name,
      place,
      access,
      createdBy: context.user.name ?? context.user.id,
      creatorId: context.user.aadObjectId,
      by: actorOf(context),
    });
    await context.reply(await offerUrl(hook, context, `The hook “${hook.name}” is ready.`));
  });

  registry.command(...BUILT_IN.list, async (context) => {
    const { access, place } = await askerOf(context, managers);
    const found = await access.visible(await hooks.list({ spaceIds: [place.spaceId] }));
    await context.reply(
      found.length > 0
        ? listCard(found, await health.of(found.map(({ hook }) => hook.id)))
        : 'There are no hooks here yet. Say “hook add” and a name.',
    );
  });

  registry.command(...BUILT_IN.test, async (context) => {
    const hook = await namedHook(context, parts);
    await hooks.test(hook);
    const when = hook.paused
      ? 'waits until the hook is resumed'
      : `is on its way to ${placeOf(hook, context)}`;
    await context.reply(`A test card for “${hook.name}” ${when}.`);
  });

  registry.command(...BUILT_IN.status, async (context) => {
    const hook = await namedHook(context, parts, { orRemoved: true });
    await context.reply(await statusCard(hook, messages, refusals));
  });

  registry.command(...BUILT_IN.retry, async (context) => {
    const hook = await namedHook(context, parts);
    const count = await hooks.retry(hook, undefined, actorOf(context));
    await context.reply(
      count > 0
        ? `Sending ${count} of “${hook.name}” again.`
        : `“${hook.name}” has no failed messages, and none discarded.`,
    );
  });

  registry.command(...BUILT_IN.rotate, async (context) => {
    const hook = await namedHook(context, parts);
    await hooks.retireUrl(hook, actorOf(context));
    const headline = `The old URL of “${hook.name}” has stopped working, and a new one is ready.`;
    await context.reply(await offerUrl(hook, context, headline));
  });

  addRemovalCommands(registry, hooks, managers);
  addRetryButton(registry, parts);

  registry.command(...BUILT_IN.manage, async (context) => {
    await askerOf(context, managers);
    await context.reply(cards.manage.card({ dialog: MANAGE_DIALOG }));
  });

  registry.dialogs.set(URL_DIALOG, async (incoming, { ticket }) => {
    const access = accessOf(incoming, managers);
    const { hook, url } = await hooks.redeemTicket(String(ticket), incoming.user.id, access);
    return { title: 'Your hook’s URL', card: cards.url.card({ name: hook.name, url }) };
  });

  registry.dialogs.set(MANAGE_DIALOG, async (incoming) => {
    const { id, spaceId, tenantId } = (await askerOf(incoming, managers)).place;
    const token = await dialogTokens.issue({
      userId: incoming.user.id,
      name: incoming.user.name,
      tenantId,
      spaceId,
      channelId: id,
    });
    // In the fragment, which no server or proxy gets to log.
    return {
      title: 'Hooks',
      url: `${publicUrl}/tab#${new URLSearchParams({ token, channel: id }).toString()}`,
    };
  });
}

/** Teams does not always give a channel's name. */
function placeOf(hook: Hook, { conversation }: Incoming): string {
  if (hook.viaWorkflow) return 'its Workflows flow';
  if (conversation.type !== 'channel') return 'this chat';
  const isHere = hook.conversationId === conversation.channelId;
  return hook.conversationName ?? (isHere ? 'this channel' : 'its channel');
}
