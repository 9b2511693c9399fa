import type {
  ActionHandler,
  Audience,
  CommandHandler,
  CommandOptions,
  Middleware,
} from '../commands/context.js';
import type { ArgsOf } from '../commands/pattern.js';
import { Registry } from '../commands/registry.js';
import { Templates } from '../commands/templates.js';
import type { Log } from '../runtime/log.js';
import { firstAnswer, postQuestion, type AskOptions, type Chosen } from './ask.js';
import { internalsOf, setInternals } from './internals.js';

export interface AppOptions {
  /** The folder of card templates. Default: `./cards`. */
  cards?: string;
  /** Settings, in place of the environment and `.env`. */
  env?: Readonly<Record<string, string | undefined>>;
  /** Takes `(fields, message)`, as pino and `console` do. Default: JSON lines on standard output. */
  log?: Log;
}

export interface StartOptions {
  /** Default: `serve` if the bot or an outgoing webhook is set up, and `sandbox` if not. */
  mode?: 'serve' | 'sandbox';
  /** Whether SIGTERM and SIGINT stop the app gracefully and end the process. Default: true. */
  signals?: boolean;
}

export interface PostOptions {
  /** Edit the card that has this key. */
  key?: string;
  /** Reply under the card that has this key. */
  thread?: string;
  /** A repeat is not posted. */
  idempotencyKey?: string;
}

/** Hookline with commands of your own. */
export class App {
  constructor(options: AppOptions = {}) {
    setInternals(this, {
      options,
      registry: new Registry(),
      templates: new Templates(options.cards),
      questions: new Set(),
    });
  }

  /** `pattern` is a name and its arguments, such as `order <id> [count:number] [note...]`, or `*`. */
  command<Pattern extends string>(pattern: Pattern, handler: CommandHandler<ArgsOf<Pattern>>): this;
  command<Pattern extends string>(
    pattern: Pattern,
    options: CommandOptions,
    handler: CommandHandler<ArgsOf<Pattern>>,
  ): this;
  command(
    pattern: string,
    ...rest: [CommandHandler<never>] | [CommandOptions, CommandHandler<never>]
  ): this {
    const [options, handler] = rest.length === 1 ? [{}, rest[0]] : rest;
    internalsOf(this).registry.command(pattern, options, handler as CommandHandler<unknown>);
    return this;
  }

  /** Handles an `Action.Execute` with this `verb`, or an `Action.Submit` with it in its data. */
  action(
    verb: string,
    ...rest: [handler: ActionHandler] | [audience: Audience, handler: ActionHandler]
  ): this {
    const [audience, handler] = rest.length === 1 ? [{}, rest[0]] : rest;
    internalsOf(this).registry.action(verb, audience, handler);
    return this;
  }

  use(middleware: Middleware): this {
    internalsOf(this).registry.middleware.push(middleware);
    return this;
  }

  /** Posts through a hook, given by id, name or URL. Resolves to the message's id once it is stored. */
  async post(
    hook: string,
    payload: unknown,
    { thread, ...keys }: PostOptions = {},
  ): Promise<string> {
    const { running } = internalsOf(this);
    if (!running) throw new Error('Call app.start() before app.post().');
    return running.service.hooks.post(hook, payload, { ...keys, threadKey: thread });
  }

  /** Asks through a hook. Resolves to the first answer, or to undefined if none comes in time. */
  async ask(hook: string, question: string, options: AskOptions = {}): Promise<Chosen | undefined> {
    const { running, questions } = internalsOf(this);
    if (!running) throw new Error('Call app.start() before app.ask().');
    const posting = postQuestion(running.service, hook, question, options);
    questions.add(posting);
    try {
      return await firstAnswer(running.service, await posting);
    } finally {
      questions.delete(posting);
    }
  }

  /** Resolves, once it listens, to the base of its URLs. */
  async start(options: StartOptions = {}): Promise<{ url: string; port: number }> {
    const internals = internalsOf(this);
    if (internals.running) throw new Error('The app is already running.');
    // Loaded only now, so that importing the library loads no server and no database driver.
    const { launch } = await import('./launch.js');
    const { env, log } = internals.options;
    const { service } = (internals.running = await launch({
      ...options,
      env,
      log,
      own: internals,
    }));
    return { url: service.url, port: service.host.port };
  }

  /** Finishes the requests and sends under way, then closes everything. */
  async stop(): Promise<void> {
    const internals = internalsOf(this);
    await internals.running?.stop();
    internals.running = undefined;
  }
}

export function createApp(options?: AppOptions): App {
  return new App(options);
}
