import type { Message } from '../../cards/card.js';

export interface Person {
  id: string;
  aadObjectId: string;
  name: string;
  userPrincipalName: string;
  /** Where it is not the sign-in name. */
  email?: string;
  userRole: 'user' | 'guest';
}

/** A channel, or the one conversation of a chat. */
export interface Room {
  id: string;
  name: string;
  type: 'channel' | 'groupChat' | 'personal';
  team?: { id: string; name: string };
  members: Person[];
  /** For a channel whose members are not its team's. The app is added to each such channel. */
  restricted?: { type: 'shared' | 'private'; hasApp: boolean };
  /** For a chat whose threads have ids of their own, as a channel's do. */
  threaded?: boolean;
}

export interface RoomMessage {
  id: string;
  roomId: string;
  /** The first message of its thread; its own id if it is that one. */
  rootId: string;
  author: { name: string; kind: 'person' | 'bot' | 'webhook' | 'system' };
  content: Message;
  sentAt: number;
  edited?: boolean;
  deleted?: boolean;
}

/** What the page is told first; after it come single rooms and messages. */
export interface Snapshot {
  rooms: Room[];
  messages: RoomMessage[];
  hookUrl: string;
  names: { bot: string; webhook: string };
}
