import { isObject, listOf, objectsIn } from '../text/json.js';
import type { Card } from './card.js';

const MENTION = /<at>([^<>]+)<\/at>/g;
const MENTIONABLE = /^([^\s@<>*]+@[\w.-]+|[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|29:[\w-]+)$/i;

/** Teams finds a person by sign-in name, Entra object id or `29:` id, and by nothing else. */
export function isMentionable(who: string): boolean {
  return MENTIONABLE.test(who);
}

/** Adds the entity that Teams needs for each `<at>` in a TextBlock or a fact that has none yet. */
export function withMentions(card: Card): Card {
  const teams = isObject(card.msteams) ? card.msteams : {};
  const entities = [...listOf(teams.entities)];
  const declared = new Set(entities.filter(isObject).map((entity) => entity.text));
  const texts = objectsIn([card.body, card.actions]).flatMap(({ type, text, title, value }) =>
    type === 'TextBlock' ? [text] : type === undefined ? [title, value] : [],
  );
  for (const text of texts.filter((candidate) => typeof candidate === 'string')) {
    for (const [tag, id = ''] of text.matchAll(MENTION)) {
      if (declared.has(tag) || !isMentionable(id)) continue;
      declared.add(tag);
      entities.push({ type: 'mention', text: tag, mentioned: { id, name: id } });
    }
  }
  return entities.length > 0 ? { ...card, msteams: { ...teams, entities } } : card;
}
