import type { Args } from './pattern.js';
import type { Command } from './registry.js';

export interface Call {
  command: Command;
  args: Args;
}

/** The commands that have a phrase in the message, each by the longest of its own that is there. */
export function callsHeardIn(message: string, commands: Command[]): Call[] {
  return commands.flatMap((command) => {
    for (const phrase of command.phrases.toSorted((a, b) => b.length - a.length)) {
      const args = phrase.hear(message);
      if (args) return [{ command, args }];
    }
    return [];
  });
}

/** Words to say and not buttons, because an outgoing webhook's card can have none. */
export function choiceOf(calls: Call[]): string {
  const lines = calls.map(({ command, args }) => `“${command.pattern.spell(args)}”`);
  const choices = new Intl.ListFormat('en', { type: 'disjunction' }).format(lines);
  return `Did you mean ${choices}? Say the one that you want.`;
}
