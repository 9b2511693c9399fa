import { z } from 'zod';
import { splitConversationId, threadIdOf } from '../model/conversation-id.js';
import type { Answer, Call, Outbound } from '../net/outbound.js';
import { SECOND } from '../runtime/clock.js';
import { messageOf } from '../runtime/errors.js';
import { tryParseJson } from '../text/json.js';
import type { BotToken } from './bot-token.js';
import { CannotSignIn, NoAnswer, Refusal } from './refusal.js';
import type { ServiceUrlCheck } from './service-urls.js';

const TIMEOUT = 20 * SECOND;
/** The most that Teams allows. */
const PAGE_SIZE = 500;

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
const memberPage = z.object({ members: z.array(member), continuationToken: text });

export type Member = z.infer<typeof member>;
export type MemberPage = z.infer<typeof memberPage>;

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

/** The rate limits that a call counts against. */
export interface Cost {
  tenantId: string;
  /** The channel or chat, for a call that writes to one. */
  writesTo: string | undefined;
  /** The channel or chat, for a call that reads its members. */
  rosterOf?: string;
}

/** Makes a call wait until the rate limits have room for it. */
export type Pace = (cost: Cost, send: () => Promise<Answer>) => Promise<Answer>;

interface ConnectorOptions {
  pace: Pace;
  appId: string;
  token: BotToken;
  outbound: Outbound;
  isTrusted: ServiceUrlCheck;
  /** Hears of each call that got no token or a 401, and with no error of each that worked. */
  onSignIn?: (error?: unknown) => void;
}

interface Operation {
  method: Call['method'];
  path: string[];
  query?: Record<string, string>;
  body?: object;
  writesTo?: string;
  rosterOf?: string;
}

/**
 * The Bot Connector's REST routes. botbuilder's client is not used because it repeats POSTs by
 * itself, with no switch for that, and drops error bodies and the id of a new thread's message.
 */
export class Connector {
  constructor(private readonly options: ConnectorOptions) {}

  paced(pace: Pace): Connector {
    return new Connector({ ...this.options, pace });
  }

  async startThread(region: Region, channelId: string, activity: object): Promise<Sent> {
    const { id, activityId } = await this.createConversation(region, channelId, {
      isGroup: true,
      channelData: { channel: { id: channelId }, tenant: { id: region.tenantId } },
      activity: { from: this.bot, ...activity },
    });
    const rootId = activityId ?? (id ? splitConversationId(id).rootId : undefined);
    return { threadId: rootId && threadIdOf(channelId, rootId), activityId: rootId ?? null };
  }

  /** Gives the id of the bot's chat with a user, who is named by `29:` id or Entra object id. */
  async openChat(region: Region, userId: string): Promise<string> {
    const { id } = await this.createConversation(region, userId, {
      isGroup: false,
      members: [{ id: userId }],
      channelData: { tenant: { id: region.tenantId } },
    });
    if (!id) throw new NoAnswer('Teams opened a personal chat and did not give its id');
    return id;
  }

  async send(
    region: Region,
    conversationId: string,
    activity: { type: string; replyToId?: string },
  ): Promise<Sent> {
    const answer = await this.call(
      region,
      this.write('POST', conversationId, activity.replyToId, activity),
    );
    return { threadId: conversationId, activityId: created.safeParse(answer).data?.id ?? null };
  }

  async update(
    region: Region,
    conversationId: string,
    id: string,
    activity: object,
  ): Promise<void> {
    await this.call(region, this.write('PUT', conversationId, id, { ...activity, id }));
  }

  async delete(region: Region, conversationId: string, id: string): Promise<void> {
    await this.call(region, this.write('DELETE', conversationId, id));
  }

  /** By `29:` id, Entra object id or sign-in name. */
  async member(region: Region, conversationId: string, userId: string): Promise<Member> {
    const path = ['conversations', conversationId, 'members', userId];
    return member.parse(await this.call(region, { method: 'GET', path, rosterOf: conversationId }));
  }

  async members(
    region: Region,
    conversationId: string,
    continuationToken?: string,
  ): Promise<MemberPage> {
    const answer = await this.call(region, {
      method: 'GET',
      path: ['conversations', conversationId, 'pagedmembers'],
      query: { pageSize: String(PAGE_SIZE), ...(continuationToken && { continuationToken }) },
      rosterOf: conversationId,
    });
    return memberPage.parse(answer);
  }

  async channels(region: Region, teamId: string): Promise<{ id: string; name?: string | null }[]> {
    const path = ['teams', teamId, 'conversations'];
    return channels.parse(await this.call(region, { method: 'GET', path })).conversations;
  }

  private get bot(): { id: string } {
    return { id: `28:${this.options.appId}` };
  }

  private write(
    method: Call['method'],
    conversationId: string,
    id: string | undefined,
    activity?: object,
  ): Operation {
    return {
      method,
      path: ['conversations', conversationId, 'activities', ...(id ? [id] : [])],
      body: activity && { ...activity, from: this.bot, conversation: { id: conversationId } },
      writesTo: splitConversationId(conversationId).baseId,
    };
  }

  private async createConversation(
    region: Region,
    writesTo: string,
    fields: object,
  ): Promise<z.infer<typeof created>> {
    const body = { tenantId: region.tenantId, bot: this.bot, ...fields };
    const answer = await this.call(region, {
      method: 'POST',
      path: ['conversations'],
      body,
      writesTo,
    });
    return created.safeParse(answer).data ?? {};
  }

  private async call(
    { serviceUrl, tenantId }: Region,
    { method, path, query, body, writesTo, rosterOf }: Operation,
  ): Promise<unknown> {
    const { token, outbound, isTrusted, pace, onSignIn } = this.options;
    if (!isTrusted(serviceUrl))
      throw new CannotSignIn(`${serviceUrl} is not in HOOKLINE_SERVICE_URLS`);

    const search = query ? `?${new URLSearchParams(query).toString()}` : '';
    const url = `${serviceUrl.replace(/\/$/, '')}/v3/${path.map(encodeURIComponent).join('/')}${search}`;
    const attempt = async (refresh: boolean): Promise<Answer> => {
      const bearer = await token({ refresh }).catch((cause: unknown) => {
        onSignIn?.(cause);
        throw new CannotSignIn(messageOf(cause), { cause });
      });
      const headers = { authorization: `Bearer ${bearer}`, 'content-type': 'application/json' };
      const call = { method, url, headers, body: body && JSON.stringify(body), timeoutMs: TIMEOUT };
      return pace({ tenantId, writesTo, rosterOf }, () => outbound(call));
    };
    let answer = await attempt(false);
    if (answer.status === 401) answer = await attempt(true);
    if (answer.status === 401) onSignIn?.(new Refusal('Teams', answer));
    if (!answer.ok) throw new Refusal('Teams', answer);
    onSignIn?.();
    return tryParseJson(answer.text);
  }
}
