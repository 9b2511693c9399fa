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

/** What every handler is told. */
export interface Context {
  /** The message with no mention of the bot and no markup. */
  text: string;
  /** The message as Teams sent it. */
  rawText: string;
  mentions: Mention[];
  user: User;
  conversation: Conversation;
  door: Door;
  /** The Teams activity as it arrived. */
  activity: Readonly<Record<string, unknown>>;
  reply(reply: Reply): Promise<void>;
  /** Escape hatch: botbuilder's `TurnContext`. It will change when botbuilder is replaced. */
  unstableTurnContext: unknown;
}

export interface CommandContext<Args = Record<string, unknown>> extends Context {
  args: Args;
}

/** One incoming activity, as a door hands it to the commands. */
export type Turn = Omit<Context, 'reply'> & { send(message: Message): Promise<void> };

export interface Dialog {
  title: string;
  card?: Card;
  url?: string;
}
