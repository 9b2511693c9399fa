import { cardMessage, type Message } from '../cards/card.js';
import { CardTemplate } from '../cards/template.js';
import helpTemplate from '../cards/templates/help.json' with { type: 'json' };
import type { Command } from './commands.js';

const template = new CardTemplate(helpTemplate);

/** It has no buttons, so that it is the same through both doors. */
export function helpMessage(commands: readonly Command[]): Message {
  const rows = commands.map(({ pattern, description }) => ({ usage: pattern.usage, description }));
  return cardMessage(template.card({ commands: rows }), 'What I can do');
}
