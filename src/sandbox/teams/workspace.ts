import { EventEmitter } from 'node:events';
import type { Message } from '../../cards/card.js';
import type { Clock } from '../../runtime/clock.js';
import { sha256 } from '../../runtime/secrets.js';
import type { Person, Room, RoomMessage } from './model.js';

export const TENANT_ID = '5a4db0c5-0000-4000-8000-000000000001';

function person(name: string, number: number, userRole: Person['userRole']): Person {
  const login = name.toLowerCase();
  return {
    id: `29:${login}`,
    aadObjectId: `5a4db0c5-0000-4000-8000-00000000010${number}`,
    userPrincipalName: `${login}@example.com`,
    name,
    userRole,
  };
}

export const PEOPLE = {
  member: person('Member', 1, 'user'),
  teammate: person('Teammate', 2, 'user'),
  guest: person('Guest', 3, 'guest'),
  outsider: person('Outsider', 4, 'user'),
};
const REGULARS = [PEOPLE.member, PEOPLE.teammate, PEOPLE.guest];

/** The teams, chats and messages of the local Teams. Ids follow from names, so they outlast a restart. */
export class Workspace extends EventEmitter<{ message: [RoomMessage]; room: [Room] }> {
  readonly rooms = new Map<string, Room>();
  readonly messages = new Map<string, RoomMessage>();
  private lastId = 0;

  constructor(private readonly clock: Clock) {
    super();
    this.setMaxListeners(0);
  }

  /** Gives the team's General channel. */
  addTeam(name: string, members = REGULARS): Room {
    const id = roomId(name, 'tacv2');
    return this.add({ id, name: 'General', type: 'channel', team: { id, name }, members });
  }

  addChannel(general: Room, name: string): Room {
    return this.add({ ...general, id: roomId(general.id + name, 'tacv2'), name });
  }

  /** Its members need not be in the team. */
  addSharedChannel(general: Room, name: string, members: Person[]): Room {
    const restricted = { type: 'shared', hasApp: false } as const;
    return this.add({ ...this.addChannel(general, name), members, restricted });
  }

  addPrivateChannel(general: Room, name: string, members: Person[]): Room {
    if (members.some((member) => !general.members.includes(member)))
      throw new Error('A private channel takes only members of its team.');
    const restricted = { type: 'private', hasApp: false } as const;
    return this.add({ ...this.addChannel(general, name), members, restricted });
  }

  addGroupChat(name: string): Room {
    return this.add({ id: roomId(name, 'v2'), name, type: 'groupChat', members: REGULARS });
  }

  addPersonalChat(owner: Person, name: string): Room {
    return this.add({ id: chatId(owner), name, type: 'personal', members: [owner] });
  }

  /** Their chat with the bot, if either has opened it. */
  personalChatOf(owner: Person): Room | undefined {
    return this.rooms.get(chatId(owner));
  }

  /** Everyone in the tenant. */
  people(): Person[] {
    const members = [...this.rooms.values()].flatMap((room) => room.members);
    return [...new Set([...members, ...Object.values(PEOPLE)])];
  }

  messagesIn({ id }: Room): RoomMessage[] {
    return [...this.messages.values()].filter(
      (message) => message.roomId === id && !message.deleted,
    );
  }

  post(room: Room, author: RoomMessage['author'], content: Message, rootId?: string): RoomMessage {
    const sentAt = this.clock.now();
    const id = String((this.lastId = Math.max(this.lastId + 1, Math.floor(sentAt))));
    return this.save({ id, roomId: room.id, rootId: rootId ?? id, author, content, sentAt });
  }

  save(message: RoomMessage): RoomMessage {
    this.messages.set(message.id, message);
    this.emit('message', message);
    return message;
  }

  private add(room: Room): Room {
    this.rooms.set(room.id, room);
    this.emit('room', room);
    return room;
  }
}

function chatId(owner: Person): string {
  return `a:${sha256(owner.id)}`;
}

function roomId(name: string, suffix: string): string {
  return `19:${sha256(name).slice(0, 32)}@thread.${suffix}`;
}
