import { randomBytes } from 'node:crypto';
import type { Message } from '../cards/card.js';
import { noticeCard } from '../cards/notice.js';
import { summaryOf } from '../cards/summary.js';
import { HooklineError } from '../errors.js';
import type { JsonObject } from '../json.js';
import type { Log } from '../log.js';
import type { CommandContext, Context, Dialog, Turn } from './context.js';
import { helpMessage } from './help.js';
import { Pattern, type ArgsOf } from './pattern.js';
import { messageOfReply } from './reply.js';
import { nearestCommands } from './suggest.js';
import { splitWords } from './words.js';

export interface CommandOptions {
  /** Shown by `help`. */
  description?: string;
}

export type CommandHandler<Args> = (context: CommandContext<Args>) => unknown;
export type DialogHandler = (turn: Turn, data: JsonObject) => Promise<Dialog>;

export type PressHandler = (turn: Turn, data: JsonObject) => Promise<string | undefined>;

export interface Command extends CommandOptions {
  pattern: Pattern;
  handler: CommandHandler<never>;
}

/** Everything that the bot can be asked to do, whichever door the asking comes through. */
export class Commands {
  private readonly commands: Command[] = [];
  private readonly dialogs = new Map<string, DialogHandler>();
  private readonly actions = new Map<string, PressHandler>();
  private help: Message | undefined;

  constructor(private readonly log: Log) {
    this.command('help', { description: 'Show this list' }, (context) =>
      context.reply((this.help ??= helpMessage(this.commands))),
    );
  }

  command<Source extends string>(
    source: Source,
    options: CommandOptions,
    handler: CommandHandler<ArgsOf<Source>>,
  ): void {
    const pattern = new Pattern(source);
    if (this.commands.some((command) => command.pattern.name === pattern.name)) {
      throw new TypeError(`There is already a command named "${pattern.name || '*'}".`);
    }
    this.commands.push({ ...options, pattern, handler });
    this.help = undefined;
  }

  dialog(name: string, handler: DialogHandler): void {
    this.dialogs.set(name, handler);
  }

  action(verb: string, handler: PressHandler): void {
    if (this.actions.has(verb)) throw new TypeError(`There is already an action "${verb}".`);
    this.actions.set(verb, handler);
  }

  /** Handles the press of a card's button, and gives what to tell the person who pressed it. */
  async press(turn: Turn, verb: unknown, data: JsonObject): Promise<string | undefined> {
    const handler = typeof verb === 'string' ? this.actions.get(verb) : undefined;
    if (!handler) return 'This button is not connected to anything.';
    try {
      return await handler(turn, data);
    } catch (error) {
      return this.explain(error);
    }
  }

  /** Answers a message. Whatever goes wrong, the user is told and this resolves. */
  async answer(turn: Turn): Promise<void> {
    try {
      await this.route({ ...turn, reply: (reply) => turn.send(messageOfReply(reply)) });
    } catch (error) {
      await turn.send(messageOfReply(this.explain(error)));
    }
  }

  async openDialog(turn: Turn, data: JsonObject): Promise<Dialog> {
    try {
      const handler = typeof data.dialog === 'string' ? this.dialogs.get(data.dialog) : undefined;
      if (!handler) throw new HooklineError('not-found', 'This button has nothing to open.');
      return await handler(turn, data);
    } catch (error) {
      return { title: 'Hookline', card: noticeCard({ text: this.explain(error) }) };
    }
  }

  private async route(context: Context): Promise<void> {
    const text = context.text || 'help';
    const words = splitWords(text);
    const [command] = this.commands
      .filter(({ pattern }) => pattern.isNamedBy(words))
      .sort((a, b) => b.pattern.keywords.length - a.pattern.keywords.length);
    if (!command) return context.reply(this.unknown(words.map((word) => word.text)));

    const parsed = command.pattern.parse(text, words);
    if ('problem' in parsed)
      return context.reply(`${parsed.problem} Usage: ${command.pattern.usage}`);
    await command.handler({ ...context, args: parsed.args as never });
  }

  private unknown(typed: string[]): string {
    const patterns = this.commands.map(({ pattern }) => pattern);
    const nearest = nearestCommands(typed, patterns).map(({ usage }) => `“${usage}”`);
    const choices = new Intl.ListFormat('en', { type: 'disjunction' }).format(nearest);
    const advice = choices ? `Did you mean ${choices}?` : 'Say “help” to see what I can do.';
    return `I don’t know “${summaryOf(typed.join(' '), 40)}”. ${advice}`;
  }

  /** What to tell the user about an error. An unexpected one may hold secrets: that goes to the log. */
  private explain(err: unknown): string {
    if (err instanceof HooklineError) return err.message;
    const reference = randomBytes(4).toString('hex');
    this.log.error({ err, reference }, 'A handler failed');
    return `Sorry, something went wrong. Reference: ${reference}`;
  }
}
