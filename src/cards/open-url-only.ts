import { isObject, listOf, objectsIn, rewriteObjects, type JsonObject } from '../text/json.js';
import { isCard, type Attachment, type Card } from './card.js';

const LINKS_ONLY = new WeakSet<object>();

/** Vouches for a card that is sent often and never changes, so that it is not searched each time. */
export function markLinksOnly(card: Card): Card {
  LINKS_ONLY.add(card);
  return card;
}

/**
 * An attachment as an outgoing webhook can show it. Only open-URL works there, so other buttons
 * and their inputs go, and what a button would have revealed is shown open.
 */
export function openUrlOnly(attachment: Attachment): Attachment {
  const { content } = attachment;
  if (!isObject(content) || LINKS_ONLY.has(content)) return attachment;
  if (!isCard(content))
    return { ...attachment, content: rewriteObjects(content, botCardLinksOnly) };

  const toggled = new Set(
    objectsIn(content).flatMap(({ targetElements }) =>
      listOf(targetElements).map((target) => (isObject(target) ? target.elementId : target)),
    ),
  );
  return { ...attachment, content: rewriteObjects(content, (node) => simplify(node, toggled)) };
}

function simplify(original: JsonObject, toggled: Set<unknown>): JsonObject | unknown[] {
  const { selectAction, refresh, ...node } = original;
  if (typeof node.type === 'string' && node.type.startsWith('Input.')) return [];
  if (isLink(selectAction)) node.selectAction = selectAction;
  if (node.isVisible === false && toggled.has(node.id)) node.isVisible = true;
  if (node.type !== 'ActionSet' && !Array.isArray(node.actions)) return node;

  const actions = listOf(node.actions).filter(isObject);
  const links = actions.filter(isLink);
  const revealed = actions.flatMap(revealedBy);
  if (node.type === 'ActionSet')
    return [...revealed, ...(links.length > 0 ? [{ ...node, actions: links }] : [])];
  return { ...node, body: [...listOf(node.body), ...revealed], actions: links };
}

/** A ShowCard's card has been simplified already, since the rewrite goes from the inside out. */
function revealedBy({ card, title }: JsonObject): JsonObject[] {
  if (!isObject(card)) return [];
  const links = listOf(card.actions);
  const items = [
    ...listOf(card.body),
    ...(links.length > 0 ? [{ type: 'ActionSet', actions: links }] : []),
  ];
  if (items.length === 0) return [];
  const heading = {
    type: 'RichTextBlock',
    inlines: [{ type: 'TextRun', text: title, weight: 'Bolder' }],
  };
  return [{ type: 'Container', separator: true, items: title ? [heading, ...items] : items }];
}

function isLink(action: unknown): boolean {
  return isObject(action) && /^(action\.)?openurl$/i.test(String(action.type));
}

function botCardLinksOnly({ tap, buttons, ...node }: JsonObject): JsonObject {
  return {
    ...node,
    ...(isLink(tap) && { tap }),
    ...(Array.isArray(buttons) && { buttons: buttons.filter(isLink) }),
  };
}
