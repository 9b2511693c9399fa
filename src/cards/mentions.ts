import { isPerson } from '../model/person.js';
import { isObject, listOf, objectsIn, rewriteObjects, type JsonObject } from '../text/json.js';
import type { Card } from './card.js';
import type { Warn } from './markup/blocks.js';

const MENTION = /<at>([^<>]+)<\/at>/g;
const ANY_MENTION = /<at\b[^<>]{0,100}>[^<>]*<\/at>/g;

export interface Mentioned {
  id: string;
  name: string;
  /** 'tag' for a team's tag. */
  type?: string;
}

/** By what a text has between `<at>` and `</at>`. */
export type People = ReadonlyMap<string, Mentioned>;

// Scoped to a call as the budget is, so that every format's markup knows them.
let introduced: People = new Map();

/** Runs `draw` so that it can mention these people by name. */
export function withPeople<Result>(people: People, draw: () => Result): Result {
  if (people.size === 0) return draw();
  const outer = introduced;
  introduced = people;
  try {
    return draw();
  } finally {
    introduced = outer;
  }
}

export function isMentionable(who: string): boolean {
  return introduced.has(who) || isPerson(who);
}

/** Adds the entity that Teams needs for each `<at>` in a TextBlock or a fact that has none yet. */
export function withMentions(given: Card): Card {
  const teams = isObject(given.msteams) ? given.msteams : {};
  const entities = [...listOf(teams.entities)];
  const declared = new Set(entities.filter(isObject).map((entity) => entity.text));
  const card = introduced.size > 0 ? withNames(given, declared) : given;
  for (const node of objectsIn([card.body, card.actions])) {
    for (const [tag, who = ''] of textsOf(node).flatMap(([, text]) => [
      ...text.matchAll(MENTION),
    ])) {
      if (declared.has(tag) || !isMentionable(who)) continue;
      declared.add(tag);
      const mentioned = introduced.get(who) ?? { id: who, name: who };
      entities.push({ type: 'mention', text: tag, mentioned });
    }
  }
  return entities.length > 0 ? { ...card, msteams: { ...teams, entities } } : card;
}

/** The properties of a node in which Teams resolves a mention. */
function textsOf(node: JsonObject): [key: string, text: string][] {
  const keys =
    node.type === 'TextBlock' ? ['text'] : node.type === undefined ? ['title', 'value'] : [];
  return keys.flatMap((key): [string, string][] => {
    const text = node[key];
    return typeof text === 'string' && text.includes('<at>') ? [[key, text]] : [];
  });
}

/** Shows the name where a text has the id, unless that name stands for someone else. */
function withNames(card: Card, declared: Set<unknown>): Card {
  const named = (tag: string, who: string): string => {
    const person = introduced.get(who);
    const isOwn = person?.id === who && introduced.get(person.name)?.id === who;
    return isOwn && !declared.has(tag) ? `<at>${person.name}</at>` : tag;
  };
  const body = rewriteObjects(card.body, (node) => {
    for (const [key, text] of textsOf(node)) node[key] = text.replace(MENTION, named);
    return node;
  });
  return card.body ? { ...card, body: body as Card['body'] } : card;
}

/** The mentions among `entities` that name nobody, or whose text is not in `shown`. Teams refuses those. */
export function strayMentions(entities: unknown, shown: unknown): unknown[] {
  const mentions = listOf(entities)
    .filter(isObject)
    .filter(({ type }) => type === 'mention');
  if (mentions.length === 0) return [];
  const json = JSON.stringify(shown);
  const tags = new Set(json.match(ANY_MENTION));
  return mentions.filter(
    ({ text, mentioned }) =>
      typeof text !== 'string' ||
      !tags.has(JSON.stringify(text).slice(1, -1)) ||
      !(isObject(mentioned) && mentioned.id),
  );
}

export function withoutStrayMentions(card: Card, warn: Warn): Card {
  if (!isObject(card.msteams)) return card;
  const stray = new Set(strayMentions(card.msteams.entities, [card.body, card.actions]));
  if (stray.size === 0) return card;
  warn('A mention has no id, or its text is not on the card, so it is left out.');
  const entities = listOf(card.msteams.entities).filter((entity) => !stray.has(entity));
  return { ...card, msteams: { ...card.msteams, entities } };
}
