import type { Mention } from '../commands/context.js';
import type { Piece } from './message-html.js';

const MOST_WORDS_IN_A_NAME = 8;

/** What is known of the bot or the webhook that a message came to. */
export interface Addressee {
  id?: string;
  names: string[];
  needsNoMention: boolean;
}

/** The mentions that mean the bot. Teams may send each word of its name as a mention of its own. */
export function ownMentions(
  pieces: Piece[],
  mentions: Map<Piece, Mention>,
  addressee: Addressee,
): Set<Mention> {
  const all = [...mentions.values()];
  const found = find(all, neighboursIn(pieces, mentions), addressee);
  const isOwn = (mention: Mention): boolean =>
    found.some((own) => own === mention || (own.id !== undefined && own.id === mention.id));
  return new Set(all.filter(isOwn));
}

function find(
  mentions: Mention[],
  neighbours: Map<Mention, Mention>,
  { id: botId, names, needsNoMention }: Addressee,
): Mention[] {
  const addressed = mentions.find(({ id }) => id && id.toLowerCase() === botId?.toLowerCase());
  if (addressed) return [addressed];

  const mayBeBot = ({ id }: Mention): boolean =>
    !id || (!botId?.startsWith('28:') && !/^(29|8):/.test(id));
  const runFrom = (first: Mention, belongs: (mention: Mention) => boolean): Mention[] => {
    const run: Mention[] = [];
    let next: Mention | undefined = first;
    while (next && belongs(next) && run.length < MOST_WORDS_IN_A_NAME) {
      run.push(next);
      next = neighbours.get(next);
    }
    return run;
  };
  const candidates = mentions.filter(mayBeBot);
  const spellings = names.map((name) => name.toLowerCase());
  const exact = candidates.find(({ name }) => spellings.includes(name.toLowerCase()));
  if (exact) return [exact];

  const folded = names.map(fold).filter(Boolean);
  for (const candidate of candidates) {
    const run = runFrom(candidate, mayBeBot);
    let spelt = '';
    const last = run.findIndex(({ name }) => folded.includes((spelt += fold(name))));
    if (last >= 0) return run.slice(0, last + 1);
  }

  const first = candidates.find(({ id }) => id?.startsWith('28:')) ?? candidates[0];
  if (!first || needsNoMention) return [];
  // With no name and no ids to go by, single words in a row are taken for one name.
  const words = runFrom(first, ({ id, name }) => !id && !name.includes(' '));
  return words.length > 0 ? words : [first];
}

/** For each mention, the one that follows it with nothing but spaces between them. */
function neighboursIn(pieces: Piece[], mentions: Map<Piece, Mention>): Map<Mention, Mention> {
  const neighbours = new Map<Mention, Mention>();
  let previous: Mention | undefined;
  for (const piece of pieces) {
    if ('text' in piece && /^[^\S\r\n]*$/.test(piece.text)) continue;
    const mention = mentions.get(piece);
    if (previous && mention) neighbours.set(previous, mention);
    previous = mention;
  }
  return neighbours;
}

/** A webhook's name comes from its URL, where `Order Desk` is `order-desk` or `orderdesk`. */
function fold(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}
