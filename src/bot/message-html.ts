import { isTag, isText, type ChildNode, type Element as Tag } from 'domhandler';
import { DomUtils } from 'htmlparser2';
import { BLOCK_TAGS, escapeStrayMarkup } from '../cards/markup/html-tags.js';
import { parseShallow } from '../cards/markup/parse.js';
import type { Quote } from '../commands/context.js';

const EMOJI = /\p{Extended_Pictographic}|\p{Regional_Indicator}|\u20e3/u;
const QUOTE_MARKER = /<quoted\s+messageId=("[^"<>]*"|'[^'<>]*')(?:\s[^<>]*|\/)?>(?:<\/quoted>)?/gi;

/** Text, the name in a mention, a quoted message with all its words, or the edge of a block. */
export type Piece =
  | { text: string; isEmoji?: true }
  | { mention: string }
  | { quote: Quote; words: string }
  | { edge: true };

/** Takes the markup off a message's text, which Teams sends even when it calls the text plain. */
export function piecesOf(rawText: string): Piece[] {
  if (!/[<&]/.test(rawText)) return [{ text: rawText }];
  // The newer form of a quote is read as an empty one of the older form.
  const html = rawText.replace(
    QUOTE_MARKER,
    '<blockquote itemtype="/Reply" itemid=$1></blockquote>',
  );
  return parseShallow(escapeStrayMarkup(html))?.flatMap(piecesOfNode) ?? [{ text: rawText }];
}

/** The pieces as lines of text. A quote, or a mention that `isLeftOut`, leaves only a gap. */
export function textOfPieces(
  pieces: Piece[],
  isLeftOut: (piece: Piece) => boolean = () => false,
): string {
  const parts: string[] = [];
  /** What the piece before makes needless at the start of the next text. */
  let needless: RegExp | undefined = /^\n/;
  for (const piece of pieces) {
    const ending = parts.at(-1)?.at(-1) ?? '\n';
    if ('edge' in piece) {
      if (ending !== '\n') parts.push('\n');
      needless = /^\n/;
    } else if ('quote' in piece || isLeftOut(piece)) {
      if (/\S/.test(ending)) parts.push(' ');
      needless = 'quote' in piece && ending === '\n' ? /^\s+/ : /^[^\S\n]+/;
    } else {
      let text = 'text' in piece ? piece.text.replace(/\r\n?/g, '\n') : tidy(piece.mention);
      if (needless) text = text.replace(needless, '');
      if (!text) continue;
      parts.push(text);
      needless = undefined;
    }
  }
  const lines = parts.join('').replaceAll('\u00a0', ' ').replaceAll('\u200b', '').split('\n');
  return lines
    .map((line) => line.trimEnd())
    .join('\n')
    .trim();
}

export function tidy(name: string): string {
  return name.replace(/\s+/g, ' ').trim();
}

function piecesOfNode(node: ChildNode): Piece[] {
  if (isText(node)) return [{ text: node.data }];
  if (!isTag(node)) return [];
  if (node.name === 'at' || node.attribs.itemtype?.endsWith('/Mention')) {
    return [{ mention: DomUtils.textContent(node) }];
  }
  if (node.attribs.itemtype?.endsWith('/Reply')) return [quoteOf(node)];
  if (node.name === 'br') return [{ text: '\n' }, { edge: true }];
  if (node.name === 'img' || node.name === 'emoji') return [...emojiOf(node), ...inside(node)];
  if (node.name === 'td' || node.name === 'th') return [...inside(node), { text: ' ' }];
  return BLOCK_TAGS.has(node.name)
    ? [{ edge: true }, ...inside(node), { edge: true }]
    : inside(node);
}

function inside(tag: Tag): Piece[] {
  return tag.children.flatMap(piecesOfNode);
}

/** A pasted picture is an `<img>` too, but it has nothing to say. */
function emojiOf({ name, attribs: { alt = '', itemtype = '' } }: Tag): Piece[] {
  const isEmoji = name === 'emoji' || itemtype.endsWith('/Emoji') || EMOJI.test(alt);
  return isEmoji ? [{ text: alt, isEmoji }] : [];
}

function quoteOf(tag: Tag): Piece {
  const words = DomUtils.textContent(tag);
  const author = DomUtils.findOne(({ attribs }) => attribs.itemprop === 'mri', tag.children);
  // What is left is the quoted text, whether or not it is marked as the preview.
  if (author) DomUtils.removeElement(author);
  const quote = {
    text: textOfPieces(inside(tag)),
    messageId: tag.attribs.itemid,
    author: author ? tidy(DomUtils.textContent(author)) : undefined,
    authorId: author?.attribs.itemid,
  };
  return { quote, words };
}
