import { isTag, isText, type ChildNode, type Element as Tag } from 'domhandler';
import { DomUtils } from 'htmlparser2';
import { BLOCK_TAGS, escapeStrayMarkup } from '../cards/markup/html-tags.js';
import { parseShallow } from '../cards/markup/parse.js';

const EMOJI = /\p{Extended_Pictographic}|\p{Regional_Indicator}|\u20e3/u;

/** Text, the name in a mention, or the edge of a block. */
export type Piece = { text: string } | { mention: string } | { edge: true };

/** Takes the markup off a message's text, which Teams sends even when it calls the text plain. */
export function piecesOf(rawText: string): Piece[] {
  const nodes = /[<&]/.test(rawText) ? parseShallow(escapeStrayMarkup(rawText)) : undefined;
  return nodes ? nodes.flatMap(piecesOfNode) : [{ text: rawText }];
}

function piecesOfNode(node: ChildNode): Piece[] {
  if (isText(node)) return [{ text: node.data }];
  if (!isTag(node)) return [];
  if (node.name === 'at' || node.attribs.itemtype?.endsWith('/Mention')) {
    return [{ mention: DomUtils.textContent(node) }];
  }
  if (node.name === 'br') return [{ text: '\n' }, { edge: true }];
  if (node.name === 'img' || node.name === 'emoji')
    return [{ text: emojiOf(node) }, ...inside(node)];
  if (node.name === 'td' || node.name === 'th') return [...inside(node), { text: ' ' }];
  return BLOCK_TAGS.has(node.name)
    ? [{ edge: true }, ...inside(node), { edge: true }]
    : inside(node);
}

function inside(tag: Tag): Piece[] {
  return tag.children.flatMap(piecesOfNode);
}

/** A pasted picture is an `<img>` too, but it has nothing to say. */
function emojiOf({ name, attribs: { alt = '', itemtype = '' } }: Tag): string {
  return name === 'emoji' || itemtype.endsWith('/Emoji') || EMOJI.test(alt) ? alt : '';
}
