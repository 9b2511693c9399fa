import { randomBytes, randomUUID } from 'node:crypto';
import { textMessage, type Message } from '../../cards/card.js';
import type { Quote } from '../../commands/context.js';
import { threadIdOf } from '../../model/conversation-id.js';
import { CallTimeout, type Outbound } from '../../net/outbound.js';
import { signBody } from '../../net/signature.js';
import { SECOND } from '../../runtime/clock.js';
import { isObject, listOf, tryParseJson, type JsonObject } from '../../text/json.js';
import { BOT_NAME } from './connector-api.js';
import { APP_ID, type Identity } from './identity.js';
import type { Person, Room, RoomMessage } from './model.js';
import { escapeHtml, quoteBlock, quoteEntity, quoteMarker } from './quoting.js';
import { PEOPLE, TENANT_ID, type Workspace } from './workspace.js';

export const WEBHOOK_NAME = 'Webhook';
const LONGEST_WAIT = 5 * SECOND;
const BOT = { id: `28:${APP_ID}`, name: BOT_NAME };

export interface Speech {
  room: Room;
  text: string;
  from?: Person;
  rootId?: string;
  /** The bot gets them in Teams' newer form, and the webhook in the older. */
  quotes?: Quote[];
}

export interface Outcome {
  status: number;
  body: unknown;
}

interface ClientOptions {
  workspace: Workspace;
  identity: Identity;
  serviceUrl: string;
  outbound: Outbound;
}

/** Does what people do in Teams, and tells Hookline as Teams would: signed, and waiting 5 s. */
export class TeamsClient {
  readonly webhookSecret = randomBytes(32).toString('base64');
  /** Where Hookline listens. */
  appUrl = '';

  constructor(private readonly options: ClientOptions) {}

  /** Teams announces an install twice. */
  async install(room: Room): Promise<void> {
    const channelData = { team: room.team, eventType: room.team && 'teamMemberAdded' };
    await Promise.all([
      this.event(room, { type: 'installationUpdate', action: 'add' }, { team: room.team }),
      this.event(room, { type: 'conversationUpdate', membersAdded: [{ id: BOT.id }] }, channelData),
    ]);
  }

  async uninstall(room: Room): Promise<void> {
    await this.event(room, { type: 'installationUpdate', action: 'remove' });
    await this.event(room, { type: 'conversationUpdate', membersRemoved: [{ id: BOT.id }] });
  }

  /** Adds the app to a shared or private channel of a team that has it. */
  addToChannel(channel: Room): Promise<Outcome> {
    return this.setHasApp(channel, true);
  }

  removeFromChannel(channel: Room): Promise<Outcome> {
    return this.setHasApp(channel, false);
  }

  /** Such as `channelRenamed`. It arrives in the team's General channel. */
  channelEvent(eventType: string, channel: Room): Promise<Outcome> {
    const general = { ...channel, id: channel.team?.id ?? channel.id };
    const channelData = { eventType, channel: { id: channel.id, name: channel.name } };
    return this.event(general, { type: 'conversationUpdate' }, channelData);
  }

  event(room: Room, fields: JsonObject, channelData: JsonObject = {}): Promise<Outcome> {
    return this.toBot({ ...this.activity({ room }, channelData), ...fields });
  }

  /** Posts a person's message, which mentions the bot unless it is in a personal chat. */
  async tellBot(speech: Speech): Promise<RoomMessage> {
    const mention = speech.room.type === 'personal' ? '' : `<at>${BOT_NAME}</at>`;
    const message = this.speak(speech, mention && `@${BOT_NAME}`);
    const { quotes = [] } = speech;
    await this.toBot({
      ...this.activity({ ...speech, rootId: message.rootId }),
      type: 'message',
      id: message.id,
      text: quotes.map(quoteMarker).join('') + `${mention} ${speech.text}`.trim(),
      textFormat: 'plain',
      entities: [
        ...(mention ? [{ type: 'mention', text: mention, mentioned: BOT }] : []),
        ...quotes.map(quoteEntity),
      ],
    });
    return message;
  }

  /** Posts a message that mentions the outgoing webhook, and gives the reply that Teams shows. */
  async tellWebhook(speech: Speech): Promise<RoomMessage> {
    const { id, rootId } = this.speak(speech, `@${WEBHOOK_NAME}`);
    const quoted = (speech.quotes ?? []).map(quoteBlock).join('');
    const body = JSON.stringify({
      ...this.activity({ ...speech, rootId }),
      type: 'message',
      id,
      text: `${quoted}<at>${WEBHOOK_NAME}</at>&nbsp;${escapeHtml(speech.text)}\n`,
      textFormat: 'plain',
      recipient: null,
      entities: null,
    });
    const outcome = await this.call(
      `/api/outgoing/${WEBHOOK_NAME}`,
      body,
      signBody(body, this.webhookSecret),
    );
    const { workspace } = this.options;
    return isReply(outcome)
      ? workspace.post(speech.room, { name: WEBHOOK_NAME, kind: 'webhook' }, outcome.body, rootId)
      : workspace.post(
          speech.room,
          { name: 'Teams', kind: 'system' },
          textMessage('The webhook gave no answer in time.'),
          rootId,
        );
  }

  /** Presses an Action.Execute or an Action.Submit on a message's card. */
  press(message: RoomMessage, action: JsonObject, from?: Person): Promise<Outcome> {
    return this.toBot(this.pressActivity(message, action, from));
  }

  pressActivity(message: RoomMessage, action: JsonObject, from?: Person): JsonObject {
    const room = this.options.workspace.rooms.get(message.roomId);
    if (!room) throw new Error('The message is in no room.');
    const activity = {
      ...this.activity({ room, from, rootId: message.rootId }),
      replyToId: message.id,
    };
    const { type, verb, data } = action;
    if (type === 'Action.Execute') {
      const value = { action: { type, verb, data }, trigger: 'manual' };
      return { ...activity, type: 'invoke', name: 'adaptiveCard/action', value };
    }
    return isObject(data) && isObject(data.msteams) && data.msteams.type === 'task/fetch'
      ? { ...activity, type: 'invoke', name: 'task/fetch', value: { data } }
      : { ...activity, type: 'message', value: data };
  }

  /** Signs any activity as the Bot Connector and sends it. */
  async toBot(activity: JsonObject): Promise<Outcome> {
    const token = await this.options.identity.sign({ serviceurl: activity.serviceUrl });
    return this.call('/api/messages', JSON.stringify(activity), `Bearer ${token}`);
  }

  activity(
    { room, from = PEOPLE.member, rootId }: Omit<Speech, 'text'>,
    channelData: JsonObject = {},
  ): JsonObject {
    const { id, type, team, threaded } = room;
    return {
      id: `f:${randomUUID()}`,
      timestamp: new Date().toISOString(),
      channelId: 'msteams',
      serviceUrl: this.options.serviceUrl,
      from: { id: from.id, name: from.name, aadObjectId: from.aadObjectId },
      recipient: BOT,
      conversation: {
        id: (team ?? threaded) && rootId ? threadIdOf(id, rootId) : id,
        conversationType: type,
        tenantId: TENANT_ID,
        ...(type !== 'personal' && { isGroup: true }),
      },
      channelData: {
        tenant: { id: TENANT_ID },
        ...(team && { team: { id: team.id }, channel: { id } }),
        ...channelData,
      },
    };
  }

  private setHasApp(channel: Room, hasApp: boolean): Promise<Outcome> {
    if (!channel.restricted) throw new Error('A standard channel has the apps of its team.');
    channel.restricted.hasApp = hasApp;
    return this.event(
      channel,
      {
        type: 'conversationUpdate',
        [hasApp ? 'membersAdded' : 'membersRemoved']: [{ id: BOT.id }],
      },
      {
        eventType: hasApp ? 'channelMemberAdded' : 'channelMemberRemoved',
        channel: { id: channel.id, name: channel.name },
      },
    );
  }

  private speak(
    { room, text, from = PEOPLE.member, rootId }: Speech,
    mention: string,
  ): RoomMessage {
    const content = textMessage(`${mention} ${text}`.trim());
    return this.options.workspace.post(room, { name: from.name, kind: 'person' }, content, rootId);
  }

  private async call(path: string, body: string, authorization: string): Promise<Outcome> {
    try {
      const headers = { authorization, 'content-type': 'application/json' };
      const answer = await this.options.outbound({
        method: 'POST',
        url: this.appUrl + path,
        headers,
        body,
        timeoutMs: LONGEST_WAIT,
      });
      return { status: answer.status, body: tryParseJson(answer.text) };
    } catch (error) {
      if (error instanceof CallTimeout) return { status: 504, body: undefined };
      throw error;
    }
  }
}

function isReply(outcome: Outcome): outcome is Outcome & { body: Message } {
  const { status, body } = outcome;
  return (
    status === 200 && isObject(body) && (Boolean(body.text) || listOf(body.attachments).length > 0)
  );
}
