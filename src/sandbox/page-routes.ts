import { Readable } from 'node:stream';
import { z } from 'zod';
import { jsonBody } from '../http/body/json-body.js';
import type { Host } from '../http/host.js';
import { mountPage } from '../http/pages.js';
import { HooklineError, parseOrRefuse } from '../runtime/errors.js';
import { WEBHOOK_NAME } from './teams/client.js';
import { BOT_NAME } from './teams/connector-api.js';
import type { LocalTeams } from './teams/local-teams.js';
import type { Person, Room, RoomMessage, Snapshot } from './teams/model.js';
import { PEOPLE } from './teams/workspace.js';

const SHOWN_MESSAGES = 300;
const POLICY = [
  "default-src 'self'",
  'img-src * data:',
  "frame-ancestors 'none'",
  "base-uri 'none'",
];

const speech = z.object({
  roomId: z.string(),
  rootId: z.string().optional(),
  personId: z.string(),
  to: z.enum(['bot', 'webhook']),
  text: z.string(),
});
const press = z.object({
  messageId: z.string(),
  personId: z.string(),
  action: z.record(z.string(), z.unknown()),
});

/** The sandbox's page, and the routes through which it acts in the local Teams. */
export function mountSandboxPage(
  host: Host,
  { workspace, client, identity }: LocalTeams,
  hookUrl: string,
): void {
  mountPage(host, 'sandbox', '/', POLICY);

  host.route('get', '/sandbox/events', () => {
    const stream = new Readable({ read: () => undefined });
    const emit = (event: string, data: unknown): void => {
      stream.push(`event: ${event}\ndata: ${JSON.stringify(data)}\n\n`);
    };
    const onMessage = (message: RoomMessage): void => emit('message', message);
    const onRoom = (room: Room): void => emit('room', room);
    emit('snapshot', {
      rooms: [...workspace.rooms.values()],
      messages: [...workspace.messages.values()].slice(-SHOWN_MESSAGES),
      names: { bot: BOT_NAME, webhook: WEBHOOK_NAME },
      hookUrl,
    } satisfies Snapshot);
    workspace.on('message', onMessage).on('room', onRoom);
    stream
      .on('close', () => workspace.off('message', onMessage).off('room', onRoom))
      .on('error', () => undefined);
    return { status: 200, headers: { 'content-type': 'text/event-stream' }, body: stream };
  });

  host.route('post', '/sandbox/say', async (request) => {
    const { roomId, personId, to, ...rest } = parseOrRefuse(speech, await jsonBody(request));
    const said = { ...rest, room: found(workspace.rooms.get(roomId)), from: personOf(personId) };
    await (to === 'bot' ? client.tellBot(said) : client.tellWebhook(said));
    return { status: 200, body: {} };
  });

  host.route('post', '/sandbox/sign-in', async (request) => {
    const { personId } = parseOrRefuse(z.object({ personId: z.string() }), await jsonBody(request));
    return { status: 200, body: { token: await identity.signInToken(personOf(personId)) } };
  });

  host.route('post', '/sandbox/press', async (request) => {
    const { messageId, personId, action } = parseOrRefuse(press, await jsonBody(request));
    const message = found(workspace.messages.get(messageId));
    if (message.author.kind !== 'bot')
      throw new HooklineError('forbidden', 'Only links work in a webhook’s reply.');
    return { status: 200, body: await client.press(message, action, personOf(personId)) };
  });
}

function personOf(id: string): Person {
  return found(Object.values(PEOPLE).find((person) => person.id === id));
}

function found<Value>(value: Value | undefined): Value {
  if (!value)
    throw new HooklineError('not-found', 'The sandbox no longer has that. Reload the page.');
  return value;
}
