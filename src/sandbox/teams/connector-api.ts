import { z } from 'zod';
import type { Message } from '../../cards/card.js';
import { jsonBody } from '../../http/body/json-body.js';
import { bearerOf, type Request, type Response } from '../../http/exchange.js';
import type { Host, Method } from '../../http/host.js';
import { splitConversationId, threadIdOf } from '../../model/conversation-id.js';
import type { Clock } from '../../runtime/clock.js';
import { isObject } from '../../text/json.js';
import { isMalformed, misusesTags } from './card-faults.js';
import type { Identity } from './identity.js';
import type { Person, Room, RoomMessage } from './model.js';
import { accountOf, isKnownAs, pageOfMembers } from './rosters.js';
import { Throttle } from './throttle.js';
import { TENANT_ID, type Workspace } from './workspace.js';

export const BOT_NAME = 'Hookline';
const MAX_UTF16_BYTES = 100 * 1024;
const BOT = { name: BOT_NAME, kind: 'bot' } as const;

const newThread = z.object({
  channelData: z.object({ channel: z.object({ id: z.string() }) }),
  activity: z.unknown(),
});
const newChat = z.object({
  members: z.tuple([z.object({ id: z.string() })]),
  channelData: z.object({ tenant: z.object({ id: z.literal(TENANT_ID) }) }),
});
const activitySchema = z.looseObject({
  type: z.string(),
  from: z.object({ id: z.string() }),
  text: z.string().optional(),
  attachments: z.array(z.looseObject({ contentType: z.string() })).optional(),
});

export interface ConnectorCall {
  kind:
    'thread' | 'send' | 'typing' | 'update' | 'delete' | 'member' | 'members' | 'channels' | 'chat';
  /** For `chat`, the person with whom it is opened. */
  conversationId: string;
  activity: unknown;
  /** 0 when the connection was reset. */
  status: number;
}

/** Without the app a chat cannot be opened. One that is blocked opens, and takes no message. */
type ChatRefusal = 'notInstalled' | 'blocked';

/** Lets a test answer in Teams' place. `reset` drops the connection; `lost` does so after acting. */
export type Fault = (call: ConnectorCall) => FaultResult | Promise<FaultResult>;
type FaultResult = Response | 'reset' | 'lost' | undefined;

export function connectorError(
  status: number,
  code: string,
  headers?: Record<string, string>,
): Response {
  return { status, headers, body: { error: { code, message: `The local Teams says ${code}.` } } };
}

const NOT_INSTALLED = connectorError(403, 'ForbiddenOperationException');
const WRITES_BLOCKED: Response = {
  status: 403,
  body: {
    errorCode: 209,
    message: JSON.stringify({ subCode: 'MessageWritesBlocked', details: 'The bot is blocked.' }),
  },
};

/** The Bot Connector's REST API. It refuses what Teams refuses. */
export class ConnectorApi {
  fault: Fault = () => undefined;
  onCall: (call: ConnectorCall) => void = () => undefined;
  throttle: Throttle | undefined = new Throttle();
  /** For a call about a deleted message. Microsoft documents 404; 403 `ServiceError` is reported. */
  deletedStatus: 403 | 404 = 404;
  /** Microsoft's pages disagree on whether a bot may write in a private channel that has the app. */
  refusesPrivateChannels = false;
  private readonly unreachable = new Map<string, ChatRefusal>();

  constructor(
    private readonly workspace: Workspace,
    private readonly identity: Identity,
    private readonly clock: Clock,
  ) {}

  mount(host: Host): void {
    const route = (method: Method, path: string, kind: ConnectorCall['kind']): void =>
      host.route(method, `/v3${path}`, (request) => this.serve(kind, request));
    route('post', '/conversations', 'thread');
    route('post', '/conversations/:conversation/activities', 'send');
    route('post', '/conversations/:conversation/activities/:id', 'send');
    route('put', '/conversations/:conversation/activities/:id', 'update');
    route('del', '/conversations/:conversation/activities/:id', 'delete');
    route('get', '/conversations/:conversation/members/:id', 'member');
    route('get', '/conversations/:conversation/pagedmembers', 'members');
    route('get', '/teams/:conversation/conversations', 'channels');
  }

  /** Keeps the bot out of a person's chat, until the function that it gives is called. */
  refuseChat({ id }: Person, why: ChatRefusal = 'notInstalled'): () => void {
    this.unreachable.set(id, why);
    return () => void this.unreachable.delete(id);
  }

  private async serve(kind: ConnectorCall['kind'], request: Request): Promise<Response> {
    const body = await jsonBody(request);
    const thread = kind === 'thread' ? newThread.safeParse(body).data : undefined;
    const chat = kind === 'thread' && !thread ? newChat.safeParse(body).data : undefined;
    const call: ConnectorCall = {
      kind: isObject(body) && body.type === 'typing' ? 'typing' : chat ? 'chat' : kind,
      conversationId:
        thread?.channelData.channel.id ?? chat?.members[0].id ?? request.params.conversation ?? '',
      activity: thread?.activity ?? body,
      status: 0,
    };
    const fault = this.refusalOf(call, request) ?? (await this.fault(call));
    const response = fault === undefined || fault === 'lost' ? this.act(call, request) : fault;
    if (typeof response === 'string' || fault === 'lost') request.incoming.socket.destroy();
    else call.status = response.status;
    this.onCall(call);
    return typeof response === 'string' ? { status: 500 } : response;
  }

  private refusalOf(
    { kind, conversationId }: ConnectorCall,
    request: Request,
  ): Response | undefined {
    if (!this.identity.accepts(bearerOf(request))) return connectorError(401, 'BotNotRegistered');
    const wait = this.throttle?.admit(
      this.clock.now(),
      isRead(kind) ? undefined : splitConversationId(conversationId).baseId,
    );
    return wait
      ? connectorError(429, 'Throttled', { 'retry-after': String(Math.ceil(wait / 1000)) })
      : undefined;
  }

  private act({ kind, conversationId, activity }: ConnectorCall, request: Request): Response {
    if (kind === 'chat') return this.openChat(conversationId);
    const id = request.params.id ?? '';
    const { baseId, rootId } = splitConversationId(conversationId);
    const room = this.workspace.rooms.get(baseId);
    if (!room) return connectorError(404, 'ConversationNotFound');
    if (rootId && !this.find(room, rootId)) return this.missing(rootId, 'ConversationNotFound');
    if (room.restricted?.hasApp === false) return connectorError(403, 'BotNotInConversationRoster');
    if (room.restricted?.type === 'private' && this.refusesPrivateChannels && !isRead(kind))
      return connectorError(403, 'BotNotInConversationRoster');
    const refusal = room.type === 'personal' && this.unreachable.get(room.members[0]?.id ?? '');
    if (refusal) return refusal === 'blocked' ? WRITES_BLOCKED : NOT_INSTALLED;

    switch (kind) {
      case 'typing':
        return { status: 201, body: {} };
      case 'member': {
        const member = room.members.find((person) => isKnownAs(person, id));
        return member
          ? { status: 200, body: accountOf(member) }
          : connectorError(404, 'MemberNotFoundInConversation');
      }
      case 'members':
        return { status: 200, body: pageOfMembers(room, request.query) };
      case 'channels': {
        const rooms = [...this.workspace.rooms.values()].filter(
          ({ team, restricted }) => team?.id === room.id && restricted?.hasApp !== false,
        );
        const conversations = rooms.map(({ id, name }) => ({
          id,
          name: id === room.id ? null : name,
        }));
        return { status: 200, body: { conversations } };
      }
      case 'delete':
        return this.change(room, id, { deleted: true });
      default:
        return (
          problemWith(activity, room) ?? this.write(kind, room, rootId, id, activity as Message)
        );
    }
  }

  /** A sign-in name is not enough here. */
  private openChat(userId: string): Response {
    const person = this.workspace
      .people()
      .find(({ id, aadObjectId }) => id === userId || aadObjectId === userId);
    if (!person) return connectorError(400, 'BadArgument');
    if (this.unreachable.get(person.id) === 'notInstalled') return NOT_INSTALLED;
    const { id } =
      this.workspace.personalChatOf(person) ?? this.workspace.addPersonalChat(person, BOT_NAME);
    return { status: 201, body: { id } };
  }

  private write(
    kind: string,
    room: Room,
    rootId: string | undefined,
    id: string,
    content: Message,
  ): Response {
    if (kind === 'update') return this.change(room, id, { content, edited: true });
    if (kind === 'thread' && room.type !== 'channel') return connectorError(400, 'BadArgument');
    const message = this.workspace.post(room, BOT, content, rootId);
    if (content.text && content.attachments?.length) return { status: 202 };
    const body =
      kind === 'thread'
        ? { id: threadIdOf(room.id, message.id), activityId: message.id }
        : { id: message.id };
    return { status: 201, body };
  }

  private change(room: Room, id: string, change: Partial<RoomMessage>): Response {
    const message = this.find(room, id);
    if (!message) return this.missing(id, 'ActivityNotFoundInConversation');
    if (message.author.kind !== 'bot') return connectorError(403, 'NotEnoughPermissions');
    this.workspace.save({ ...message, ...change });
    return { status: 200, body: { id } };
  }

  private missing(id: string, code: string): Response {
    return this.deletedStatus === 403 && this.workspace.messages.get(id)?.deleted
      ? connectorError(403, 'ServiceError')
      : connectorError(404, code);
  }

  private find(room: Room, id: string): RoomMessage | undefined {
    const message = this.workspace.messages.get(id);
    return message?.roomId === room.id && !message.deleted ? message : undefined;
  }
}

function isRead(kind: ConnectorCall['kind']): boolean {
  return kind === 'member' || kind === 'members' || kind === 'channels';
}

function problemWith(activity: unknown, room: Room): Response | undefined {
  const parsed = activitySchema.safeParse(activity).data;
  if (!parsed) return connectorError(400, 'MissingProperty');
  if (!parsed.text?.trim() && !parsed.attachments?.length)
    return connectorError(400, 'BadArgument');
  if (JSON.stringify(activity).replace(/;base64,[\w+/=]*/g, '').length * 2 > MAX_UTF16_BYTES)
    return connectorError(413, 'MessageSizeTooBig');
  if (misusesTags(activity as Message, room)) return connectorError(400, 'BadArgument');
  return isMalformed(activity as Message) ? connectorError(400, 'BadSyntax') : undefined;
}
