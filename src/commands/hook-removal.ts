import { cardMessage } from '../cards/card.js';
import { CardTemplate } from '../cards/template.js';
import removedTemplate from '../cards/templates/hook-removed.json' with { type: 'json' };
import type { Hooks } from '../hooks/hooks.js';
import { rightToDiscard, type Managers } from '../hooks/managers.js';
import { BUILT_IN } from './built-in-menu.js';
import { accessOf, actorOf, askerOf, hooksNamed, namedHook, pickHook } from './hook-lookup.js';
import type { Registry } from './registry.js';

const DISCARD_VERB = 'hookline.discard';
const removedCard = new CardTemplate(removedTemplate);

/** The commands that stop a hook: `hook remove`, `hook discard`, and the button between them. */
export function addRemovalCommands(registry: Registry, hooks: Hooks, managers: Managers): void {
  registry.command(...BUILT_IN.remove, async (context) => {
    const hook = await namedHook(
      context,
      { hooks, managers },
      { needed: 'remove', orRemoved: true },
    );
    await hooks.remove(hook, {}, actorOf(context));

    const headline = `The hook “${hook.name}” is removed, and its URL has stopped working.`;
    const [left] = await hooks.list({ ids: [hook.id] });
    if (!left) {
      const held = hook.paused && hook.backlog > 0;
      return context.reply(
        held
          ? `${headline} It was paused, so ${waiting(hook.backlog)} will not be posted.`
          : headline,
      );
    }
    const detail = `${waiting(left.backlog)} will still be posted. To stop that, press the button or say “hook discard ${hook.name}”.`;
    const card = removedCard.card({ headline, detail, verb: DISCARD_VERB, hookId: hook.id });
    await context.reply(cardMessage(card, headline));
  });

  registry.command(...BUILT_IN.discard, async (context) => {
    const { name } = context.args;
    const asker = await askerOf(context, managers);
    const found = await hooksNamed(hooks, asker, name);

    // Removed hooks go first, and alone: their name is the only handle left on them.
    const removed = found.filter((hook) => hook.removed);
    if (removed.length > 0) {
      let count = 0;
      for (const hook of removed) count += await hooks.discard(hook, actorOf(context));
      const spared =
        found.length > removed.length ? ' The present hook of that name is untouched.' : '';
      return context.reply(`Discarded ${waiting(count)} of the removed hook “${name}”.${spared}`);
    }
    const hook = await pickHook(found, asker, name);
    const count = await hooks.discard(hook, actorOf(context));
    await context.reply(
      count > 0
        ? `Discarded ${waiting(count)} of “${hook.name}”. “hook retry ${hook.name}” undoes that.`
        : `Nothing waits in “${hook.name}”.`,
    );
  });

  registry.action(DISCARD_VERB, {}, async (context) => {
    const access = accessOf(context, managers);
    const [hook] = await hooks.list({ ids: [String(context.data.hookId)] });
    if (!hook) return 'Nothing waits any more.';
    await access.require(hook.conversationId, rightToDiscard(hook));
    const outcome = `Discarded ${waiting(await hooks.discard(hook, actorOf(context)))}.`;
    await context.reply(outcome);
    return outcome;
  });
}

function waiting(count: number): string {
  return `${count} waiting ${count === 1 ? 'message' : 'messages'}`;
}
