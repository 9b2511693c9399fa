import type { JsonObject } from '../text/json.js';
import type {
  ActionHandler,
  Audience,
  CommandHandler,
  CommandOptions,
  Dialog,
  Incoming,
  Middleware,
} from './context.js';
import { Pattern, type ArgsOf } from './pattern.js';
import { Phrase } from './phrase.js';

export type DialogHandler = (incoming: Incoming, data: JsonObject) => Promise<Dialog>;

export interface Command extends Omit<CommandOptions, 'phrases'> {
  pattern: Pattern;
  phrases: Phrase[];
  handler: CommandHandler<never>;
}

export interface Action extends Audience {
  handler: ActionHandler;
}

/** The commands and buttons from one source: an app's code, hookline.yaml, or Hookline itself. */
export class Registry {
  readonly commands: Command[] = [];
  readonly middleware: Middleware[] = [];
  readonly actions = new Map<string, Action>();
  readonly dialogs = new Map<string, DialogHandler>();

  command<Source extends string>(
    source: Source,
    options: CommandOptions,
    handler: CommandHandler<ArgsOf<Source>>,
  ): void {
    const pattern = new Pattern(source);
    if (this.commands.some((command) => command.pattern.name === pattern.name)) {
      throw new TypeError(`There is already a command named "${pattern.name || '*'}".`);
    }
    const phrases = [options.phrases ?? []].flat().map((phrase) => new Phrase(phrase, pattern));
    this.commands.push({ ...options, pattern, phrases, handler });
  }

  action(verb: string, audience: Audience, handler: ActionHandler): void {
    if (this.actions.has(verb)) throw new TypeError(`There is already an action "${verb}".`);
    this.actions.set(verb, { ...audience, handler });
  }
}

/** The commands of several registries. Of two with one name, the earlier counts. */
export function commandsOf(registries: readonly Registry[]): Command[] {
  const byName = new Map<string, Command>();
  for (const { commands } of registries) {
    for (const command of commands)
      if (!byName.has(command.pattern.name)) byName.set(command.pattern.name, command);
  }
  return [...byName.values()];
}

export function admits({ users, teams }: Audience, { user, conversation }: Incoming): boolean {
  const has = (list: readonly string[] | undefined, id: string | undefined): boolean =>
    !list || list.some((listed) => listed.toLowerCase() === id?.toLowerCase());
  return has(users, user.aadObjectId) && has(teams, conversation.teamId);
}
