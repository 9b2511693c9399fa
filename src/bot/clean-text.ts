import type { Mention, Quote } from '../commands/context.js';
import { withoutEmoji } from '../commands/readings.js';
import { isObject, listOf } from '../text/json.js';
import { piecesOf, textOfPieces, tidy, type Piece } from './message-html.js';
import { ownMentions } from './own-mentions.js';
import { joinQuotes } from './quotes.js';

/** Teams' own limit for a message is about 100 KB. */
const LONGEST_HTML = 200_000;
/** The HTML is parsed only when it may hold what the text lacks. */
const EMOJI_OR_QUOTE = /<(?:img|emoji|blockquote|quoted)\b/i;

type Maybe<Value> = Value | null | undefined;

interface Account {
  id?: Maybe<string>;
  name?: Maybe<string>;
  aadObjectId?: Maybe<string>;
}

interface Entity {
  type?: Maybe<string>;
  text?: unknown;
  mentioned?: Maybe<Account>;
  quotedReply?: unknown;
}

/** As much of a Teams activity as `cleanText` reads. */
export interface MentioningActivity {
  text?: Maybe<string>;
  recipient?: Maybe<Account>;
  entities?: Maybe<Maybe<Entity>[]>;
  attachments?: unknown;
  conversation?: Maybe<{ conversationType?: Maybe<string> }>;
}

export interface CleanText {
  text: string;
  /** Everyone mentioned but the bot. Their names stay in `text`. */
  mentions: Mention[];
  /** The messages that it quotes, if any. Their words are not in `text`. */
  quotes?: Quote[];
}

/**
 * What the user typed, without markup, quotes and their mention of the bot. An outgoing webhook
 * is not told which mention is its own: it takes the one that reads `botName`, or else the first.
 */
export function cleanText(activity: MentioningActivity, botName?: string): CleanText {
  const read = (pieces: Piece[]): CleanText => readPieces(pieces, activity, botName);
  const pieces = piecesOf(activity.text ?? '');
  const html = piecesOf(htmlOf(activity));
  const plain = read(pieces);
  const clean = addsTo(plain.text, html, read) ? { ...plain, text: read(html).text } : plain;

  const [inText, inHtml] = [quotesIn(pieces), quotesIn(html)];
  // A quote that has no id cannot be told from its copy.
  const others = inHtml.filter(({ messageId }) => messageId ?? inText.length === 0);
  const quotes = joinQuotes([...inText, ...others], activity.entities);
  return quotes.length > 0 ? { ...clean, quotes } : clean;
}

function readPieces(pieces: Piece[], activity: MentioningActivity, botName?: string): CleanText {
  const mentions = identifyMentions(pieces, activity);
  const own: Set<Mention | undefined> = ownMentions(pieces, mentions, {
    id: activity.recipient?.id ?? undefined,
    names: [botName ?? '', activity.recipient?.name ?? ''].filter(Boolean),
    needsNoMention: activity.conversation?.conversationType === 'personal',
  });
  return {
    text: textOfPieces(pieces, (piece) => own.has(mentions.get(piece))),
    mentions: joinNames([...mentions.values()].filter((mention) => !own.has(mention))),
  };
}

/** Teams attaches the message once more, as HTML. */
function htmlOf({ attachments }: MentioningActivity): string {
  const { content } =
    listOf(attachments)
      .filter(isObject)
      .find(({ contentType }) => contentType === 'text/html') ?? {};
  const isOfUse =
    typeof content === 'string' && content.length <= LONGEST_HTML && EMOJI_OR_QUOTE.test(content);
  return isOfUse ? content : '';
}

/** Whether the HTML has the same words as the text, but with more emoji or its quotes set apart. */
function addsTo(text: string, html: Piece[], read: (pieces: Piece[]) => CleanText): boolean {
  const bare = html.filter((piece) => !('isEmoji' in piece));
  if (bare.length === html.length && quotesIn(html).length === 0) return false;
  const squeeze = (words: string): string => words.replace(/\s/g, '');
  if (squeeze(read(html).text) === squeeze(text)) return false;
  const flattened = bare.map((piece) => ('quote' in piece ? { text: piece.words } : piece));
  const words = squeeze(withoutEmoji(text));
  return [bare, flattened].some((pieces) => squeeze(withoutEmoji(read(pieces).text)) === words);
}

function quotesIn(pieces: Piece[]): Quote[] {
  return pieces.flatMap((piece) => ('quote' in piece ? piece.quote : []));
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
