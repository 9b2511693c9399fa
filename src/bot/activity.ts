import { z } from 'zod';
import type { Conversation } from '../commands/context.js';
import { splitConversationId } from '../model/conversation-id.js';
import { HooklineError, parseOrRefuse } from '../runtime/errors.js';
import { isObject, tryParseJson, type JsonObject } from '../text/json.js';

// Outgoing webhooks spell out every absent field as null.
const text = z.string().nullish();
const named = z.object({ id: text, name: text, aadObjectId: text });
const entity = z.object({
  type: text,
  text: z.unknown().optional(),
  mentioned: named.nullish(),
  quotedReply: z.unknown().optional(),
});

const schema = z.object({
  type: z.string().min(1),
  id: text,
  name: text,
  action: text,
  channelId: text,
  serviceUrl: text,
  replyToId: text,
  text,
  value: z.unknown().optional(),
  from: named.nullish(),
  recipient: named.nullish(),
  conversation: z.object({
    id: z.string().min(1),
    name: text,
    conversationType: text,
    tenantId: text,
    isGroup: z.boolean().nullish(),
  }),
  entities: z.array(entity.nullable()).nullish(),
  attachments: z.unknown().optional(),
  membersAdded: z.array(named).nullish(),
  membersRemoved: z.array(named).nullish(),
  channelData: z
    .object({
      eventType: text,
      teamsTeamId: text,
      team: named.nullish(),
      channel: named.nullish(),
      tenant: named.nullish(),
    })
    .nullish(),
});

/** The fields of a Teams activity that Hookline reads, beside the whole as it came. */
export type Activity = z.infer<typeof schema> & { raw: JsonObject };

export function parseActivity(body: Buffer): Activity {
  const raw = tryParseJson(body.toString('utf8').replace(/^\uFEFF/, ''));
  if (!isObject(raw)) throw new HooklineError('bad-request', 'The body is not a JSON object.');
  return Object.assign(parseOrRefuse(schema, raw), { raw });
}

const TYPES = ['channel', 'groupChat', 'personal'] as const;

export function conversationOf({ conversation, channelData }: Activity): Conversation {
  const { baseId, rootId } = splitConversationId(conversation.id);
  const teamId = channelData?.team?.id ?? channelData?.teamsTeamId ?? undefined;
  // Chats can have threads too, so the id's shape counts only where Teams names no type.
  const stated = conversation.conversationType?.toLowerCase();
  const guessed = (teamId ?? rootId) ? 'channel' : conversation.isGroup ? 'groupChat' : 'personal';
  const type = TYPES.find((known) => known.toLowerCase() === stated) ?? guessed;
  return {
    id: conversation.id,
    type,
    channelId: baseId,
    teamId: type === 'channel' ? teamId : undefined,
    tenantId: channelData?.tenant?.id ?? conversation.tenantId ?? undefined,
  };
}
