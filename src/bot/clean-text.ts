import type { Mention } from '../commands/context.js';
import { piecesOf, type Piece } from './message-html.js';

type Maybe<Value> = Value | null | undefined;

interface Account {
  id?: Maybe<string>;
  name?: Maybe<string>;
  aadObjectId?: Maybe<string>;
}

/** As much of a Teams activity as `cleanText` reads. */
export interface MentioningActivity {
  text?: Maybe<string>;
  recipient?: Maybe<Account>;
  entities?: Maybe<Maybe<{ type?: Maybe<string>; text?: unknown; mentioned?: Maybe<Account> }>[]>;
  conversation?: Maybe<{ conversationType?: Maybe<string> }>;
}

export interface CleanText {
  text: string;
  /** Everyone mentioned but the bot. Their names stay in `text`. */
  mentions: Mention[];
}

/**
 * What the user typed, without markup and without their mention of the bot. An outgoing webhook
 * is not told which mention is its own: it takes the one that reads `botName`, or else the first.
 */
export function cleanText(activity: MentioningActivity, botName?: string): CleanText {
  const pieces = piecesOf(activity.text ?? '');
  const mentions = identifyMentions(pieces, activity);
  const bot = findBot([...mentions.values()], activity, botName);
  const isBot = (mention: Mention | undefined): boolean =>
    mention !== undefined && (mention === bot || (bot?.id !== undefined && mention.id === bot.id));

  const parts: string[] = [];
  let previous: 'text' | 'edge' | 'bot' = 'edge';
  for (const piece of pieces) {
    const ending = parts.at(-1)?.at(-1) ?? '\n';
    if ('edge' in piece) {
      if (ending !== '\n') parts.push('\n');
      previous = 'edge';
    } else if (isBot(mentions.get(piece))) {
      if (/\S/.test(ending)) parts.push(' ');
      previous = 'bot';
    } else {
      let text = 'text' in piece ? piece.text.replace(/\r\n?/g, '\n') : tidy(piece.mention);
      if (previous !== 'text') text = text.replace(previous === 'bot' ? /^[^\S\n]+/ : /^\n/, '');
      if (text) parts.push(text);
      if (text) previous = 'text';
    }
  }
  const lines = parts.join('').replaceAll('\u00a0', ' ').replaceAll('\u200b', '').split('\n');
  return {
    text: lines
      .map((line) => line.trimEnd())
      .join('\n')
      .trim(),
    mentions: joinNames([...mentions.values()].filter((mention) => !isBot(mention))),
  };
}

function tidy(name: string): string {
  return name.replace(/\s+/g, ' ').trim();
}

/** Pairs each mention in the text with the next entity that has the same words. */
function identifyMentions(pieces: Piece[], { entities }: MentioningActivity): Map<Piece, Mention> {
  const accounts = new Map<string, Account[]>();
  for (const entity of entities ?? []) {
    if (entity?.type?.toLowerCase() !== 'mention' || !entity.mentioned) continue;
    const [tag] = typeof entity.text === 'string' ? piecesOf(entity.text) : [];
    const name = tidy(tag && 'mention' in tag ? tag.mention : (entity.mentioned.name ?? ''));
    accounts.set(name, (accounts.get(name) ?? []).concat(entity.mentioned));
  }
  const mentions = new Map<Piece, Mention>();
  for (const piece of pieces) {
    if (!('mention' in piece)) continue;
    const name = tidy(piece.mention);
    const waiting = accounts.get(name) ?? [];
    const { id, aadObjectId } = (waiting.length > 1 ? waiting.shift() : waiting[0]) ?? {};
    mentions.set(piece, { name, ...(id && { id }), ...(aadObjectId && { aadObjectId }) });
  }
  return mentions;
}

function findBot(
  mentions: Mention[],
  activity: MentioningActivity,
  botName = '',
): Mention | undefined {
  const { id: botId, name: recipientName } = activity.recipient ?? {};
  const addressed = mentions.find(({ id }) => id && id.toLowerCase() === botId?.toLowerCase());
  if (addressed) return addressed;

  const names = [botName, recipientName].map((name) => name?.toLowerCase());
  const candidates = mentions.filter(
    ({ id }) => !id || (!botId?.startsWith('28:') && !/^(29|8):/.test(id)),
  );
  const needsNoMention = activity.conversation?.conversationType === 'personal';
  return (
    candidates.find(({ name }) => names.includes(name.toLowerCase())) ??
    (needsNoMention
      ? undefined
      : (candidates.find(({ id }) => id?.startsWith('28:')) ?? candidates[0]))
  );
}

/** Teams may send each word of a name as a mention of its own. */
function joinNames(mentions: Mention[]): Mention[] {
  const people: Mention[] = [];
  for (const mention of mentions) {
    const last = people.at(-1);
    if (!last?.id || last.id !== mention.id) people.push({ ...mention });
    else if (!last.name.includes(mention.name)) last.name += ` ${mention.name}`;
  }
  return people;
}
