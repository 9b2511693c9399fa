import { ADAPTIVE_CARD, type Message } from '../../cards/card.js';
import { strayMentions } from '../../cards/mentions.js';
import { shapeNamed, shapeOfType, type Shape } from '../../formats/adaptive/schema.js';
import { isObject, listOf, objectsIn } from '../../text/json.js';
import type { Room } from './model.js';

const MAX_TAGS = 10;

/** Whether Teams reportedly answers 400 to a message for what is in it. */
export function isMalformed({ text = '', entities, attachments = [] }: Message): boolean {
  if (strayMentions(entities, [text, attachments]).length > 0) return true;
  return attachments.some(
    ({ contentType, content }) => contentType === ADAPTIVE_CARD && isFaulty(content),
  );
}

/** Tags can be mentioned only in a standard channel, and only so many at once. */
export function misusesTags({ entities, attachments }: Message, room: Room): boolean {
  const tags = [...objectsIn([listOf(entities), attachments])].filter(
    ({ type, mentioned }) => type === 'mention' && isObject(mentioned) && mentioned.type === 'tag',
  );
  return tags.length > (room.type === 'channel' && !room.restricted ? MAX_TAGS : 0);
}

function isFaulty(card: unknown): boolean {
  if (!isObject(card) || card.type !== 'AdaptiveCard') return true;
  const entities = isObject(card.msteams) ? card.msteams.entities : [];
  return (
    strayMentions(entities, [card.body, card.actions]).length > 0 ||
    hasMiscasedKey(card, shapeNamed('AdaptiveCard'))
  );
}

function hasMiscasedKey(node: unknown, place: Shape): boolean {
  if (Array.isArray(node)) return node.some((item) => hasMiscasedKey(item, place));
  if (!isObject(node)) return false;
  const { properties } = shapeOfType(node.type ?? node.Type) ?? place;
  return Object.entries(node).some(([key, value]) => {
    const known = properties.get(key.toLowerCase());
    if (!known) return false;
    const { name, kind } = known;
    // Microsoft's own samples spell it both ways.
    if (name !== key && key !== 'msTeams') return true;
    if (typeof kind === 'string')
      return kind === 'fallback' && hasMiscasedKey(value, shapeNamed(kind));
    return hasMiscasedKey(value, shapeNamed('list' in kind ? kind.list : kind.one));
  });
}
