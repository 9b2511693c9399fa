import { z } from 'zod';
import { SECOND } from '../clock.js';
import { tryParseJson } from '../json.js';
import type { Answer, Call, Outbound } from '../outbound.js';
import type { BotToken } from './bot-token.js';
import { splitConversationId, threadIdOf } from './conversation-id.js';
import { Refusal } from './refusal.js';
import type { ServiceUrlCheck } from './service-urls.js';

const TIMEOUT = 20 * SECOND;

const text = z.string().nullish();
const created = z.object({ id: text, activityId: text });
const channels = z.object({ conversations: z.array(z.object({ id: z.string(), name: text })) });
const member = z.object({
  id: z.string(),
  name: text,
  aadObjectId: text,
  objectId: text,
  userPrincipalName: text,
  email: text,
  userRole: text,
  tenantId: text,
});

export type Member = z.infer<typeof member>;

/** Where a tenant's Bot Connector is. */
export interface Region {
  serviceUrl: string;
  tenantId: string;
}

export interface Sent {
  threadId: string | undefined;
  /** Null when Teams answered with an empty 202. */
  activityId: string | null;
}

interface ConnectorOptions {
  appId: string;
  token: BotToken;
  outbound: Outbound;
  isTrusted: ServiceUrlCheck;
}

/**
 * The Bot Connector's REST routes. botbuilder's client is not used because it repeats POSTs by
 * itself, with no switch for that, and drops error bodies and the id of a new thread's message.
 */
export class Connector {
  constructor(private readonly options: ConnectorOptions) {}

  async startThread(region: Region, channelId: string, activity: object): Promise<Sent> {
    const answer = await this.call(region, 'POST', ['conversations'], {
      isGroup: true,
      tenantId: region.tenantId,
      bot: this.bot,
      channelData: { channel: { id: channelId }, tenant: { id: region.tenantId } },
      activity: { from: this.bot, ...activity },
    });
    const { id, activityId } = created.safeParse(answer).data ?? {};
    const rootId = activityId ?? (id ? splitConversationId(id).rootId : undefined);
    return { threadId: rootId && threadIdOf(channelId, rootId), activityId: rootId ?? null };
  }

  async send(
    region: Region,
    conversationId: string,
    activity: { type: string; replyToId?: string },
  ): Promise<Sent> {
    const path = ['conversations', conversationId, 'activities'];
    if (activity.replyToId) path.push(activity.replyToId);
    const answer = await this.call(region, 'POST', path, this.addressed(conversationId, activity));
    return { threadId: conversationId, activityId: created.safeParse(answer).data?.id ?? null };
  }

  async update(
    region: Region,
    conversationId: string,
    id: string,
    activity: object,
  ): Promise<void> {
    const path = ['conversations', conversationId, 'activities', id];
    await this.call(region, 'PUT', path, this.addressed(conversationId, { ...activity, id }));
  }

  async delete(region: Region, conversationId: string, id: string): Promise<void> {
    await this.call(region, 'DELETE', ['conversations', conversationId, 'activities', id]);
  }

  /** By `29:` id or Entra object id. */
  async member(region: Region, conversationId: string, userId: string): Promise<Member> {
    return member.parse(
      await this.call(region, 'GET', ['conversations', conversationId, 'members', userId]),
    );
  }

  async channels(region: Region, teamId: string): Promise<{ id: string; name?: string | null }[]> {
    return channels.parse(await this.call(region, 'GET', ['teams', teamId, 'conversations']))
      .conversations;
  }

  private get bot(): { id: string } {
    return { id: `28:${this.options.appId}` };
  }

  private addressed(conversationId: string, activity: object): object {
    return { from: this.bot, conversation: { id: conversationId }, ...activity };
  }

  private async call(
    { serviceUrl }: Region,
    method: Call['method'],
    path: string[],
    body?: object,
  ): Promise<unknown> {
    const { token, outbound, isTrusted } = this.options;
    if (!isTrusted(serviceUrl)) throw new Error(`${serviceUrl} is not in HOOKLINE_SERVICE_URLS`);

    const attempt = async (refresh: boolean): Promise<Answer> =>
      outbound({
        method,
        url: `${serviceUrl.replace(/\/$/, '')}/v3/${path.map(encodeURIComponent).join('/')}`,
        headers: {
          authorization: `Bearer ${await token({ refresh })}`,
          'content-type': 'application/json',
        },
        body: body && JSON.stringify(body),
        timeoutMs: TIMEOUT,
      });
    let answer = await attempt(false);
    if (answer.status === 401) answer = await attempt(true);
    if (!answer.ok) throw new Refusal('Teams', answer);
    return tryParseJson(answer.text);
  }
}
