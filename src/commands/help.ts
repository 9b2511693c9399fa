import { cardMessage, type Message } from '../cards/card.js';
import { markLinksOnly } from '../cards/open-url-only.js';
import { CardTemplate } from '../cards/template.js';
import helpTemplate from '../cards/templates/help.json' with { type: 'json' };
import { HELP } from './built-in-menu.js';
import { admits, commandsOf, Registry, type Command } from './registry.js';

const template = new CardTemplate(helpTemplate);

/** `help`, listing the commands of `registries` that the asker may use. */
export function helpCommand(registries: readonly Registry[]): Registry {
  const registry = new Registry();
  const drawn = new Map<string, Message>();
  registry.command(...HELP, (context) => {
    const commands = commandsOf([...registries, registry]).filter((command) =>
      admits(command, context),
    );
    const key = commands.map(({ pattern }) => pattern.name).join();
    const message = drawn.get(key) ?? helpMessage(commands);
    drawn.set(key, message);
    return context.reply(message);
  });
  return registry;
}

/** It has no buttons, so that it is the same through both doors. */
function helpMessage(commands: Command[]): Message {
  const rows = commands
    .filter(({ pattern, description }) => !pattern.isCatchAll || description)
    .map(({ pattern, description }) => ({
      usage: pattern.isCatchAll ? 'anything else' : pattern.usage,
      description,
    }));
  return cardMessage(markLinksOnly(template.card({ commands: rows })), 'What I can do');
}
