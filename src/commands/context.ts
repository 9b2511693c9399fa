import type { Card, Message } from '../cards/card.js';

export interface User {
  /** Differs between a webhook and a bot; compare people by `aadObjectId`. */
  id: string;
  name?: string;
  aadObjectId?: string;
}

/** Someone mentioned in a message. An outgoing webhook is often told only the name. */
export interface Mention {
  name: string;
  id?: string;
  aadObjectId?: string;
}

/** A message that the user quoted. It comes from their client, so it proves nothing. */
export interface Quote {
  /** Teams' preview, which may be cut short, or empty. */
  text: string;
  messageId?: string;
  /** The name of who wrote it. */
  author?: string;
  authorId?: string;
}

export interface Conversation {
  /** In a channel, the id of the thread. */
  id: string;
  type: 'channel' | 'groupChat' | 'personal';
  /** The channel's id, or in a chat the chat's. */
  channelId: string;
  teamId?: string;
  tenantId?: string;
}

/** The way a message came in, and what can be done through it. */
export interface Door {
  name: 'bot' | 'webhook';
  can: {
    /** Buttons other than open-URL. */
    buttons: boolean;
    dialogs: boolean;
    /** Each reply is a message of its own, and not merged into one. */
    separateReplies: boolean;
  };
}

/** A string shows exactly as it is. Formatting is asked for by name, so user input stays text. */
export type Reply = string | { markdown: string } | Card | Message;

/** The name of a file in the app's `cards` folder, without `.json`, or the template itself. */
export type Template = string | object;

/** What is known about an incoming message or click. */
export interface Incoming {
  /** The message with no mention of the bot, no quotes and no markup. */
  text: string;
  /** The message as Teams sent it. */
  rawText: string;
  mentions: Mention[];
  quotes: Quote[];
  user: User;
  conversation: Conversation;
  door: Door;
  /** The Teams activity as it arrived. */
  activity: Readonly<Record<string, unknown>>;
  /** Escape hatch: botbuilder's `TurnContext`. It will change when botbuilder is replaced. */
  unstableTurnContext: unknown;
}

export interface Context extends Incoming {
  /** For middleware to leave things for the handler. */
  state: Record<string, unknown>;
  reply: (reply: Reply) => Promise<void>;
  /** Values in `data` show as typed, and never as Markdown. */
  replyCard: (template: Template, data?: unknown) => Promise<void>;
}

export interface CommandContext<Args = Record<string, unknown>> extends Context {
  args: Args;
}

export interface ActionContext extends Context {
  /** The button's `data` with the card's inputs. It comes from the client, so check it. */
  data: Record<string, unknown>;
  /** Replaces the card that was pressed, for everyone. */
  updateCard: (template: Template, data?: unknown) => Promise<void>;
}

export type CommandHandler<Args> = (context: CommandContext<Args>) => unknown;
/** A string that it returns is shown to the person who pressed the button. */
export type ActionHandler = (context: ActionContext) => unknown;
/** Runs around every command and button. Not calling `next` stops the handler from running. */
export type Middleware = (context: Context, next: () => Promise<void>) => unknown;

/** Who may use a command or a button. Where both lists are given, both must admit. */
export interface Audience {
  /** Entra object ids. */
  users?: readonly string[];
  /** Team ids, which look like `19:…@thread.tacv2`. */
  teams?: readonly string[];
}

export interface CommandOptions extends Audience {
  /** Shown by `help`, and in the command menu of the app package. */
  description?: string;
  /**
   * Such as `sales order <number>`: heard anywhere in a message that no command's name starts.
   * Each names the pattern's required arguments, which keep their types.
   */
  phrases?: readonly string[];
}

/** One incoming activity, as a door hands it to the router. */
export interface Turn {
  incoming: Incoming;
  send: (message: Message) => Promise<void>;
  /** Replaces the message whose button was pressed. */
  update?: (message: Message) => Promise<void>;
}

export interface Dialog {
  title: string;
  card?: Card;
  url?: string;
}
