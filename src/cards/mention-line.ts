import { isObject, listOf } from '../text/json.js';
import type { Card } from './card.js';
import type { Mentioned } from './mentions.js';

/** What Markdown or Teams would read into a name. */
const MARKUP = /[<>*`[\]{}~\\&\p{Cc}]|\b_+|_+\b/gu;
const MAX_NAME_LENGTH = 80;

/** Names people at the top of a card, below its heading if it has one, so that Teams tells them. */
export function withMentionLine(card: Card, people: Mentioned[]): Card {
  if (people.length === 0) return card;
  const teams = isObject(card.msteams) ? card.msteams : {};
  const entities = [...listOf(teams.entities)];
  const taken = new Set(entities.filter(isObject).map(({ text }) => text));
  const tags = people.map((mentioned) => {
    const name = mentioned.name.replace(MARKUP, '').trim().slice(0, MAX_NAME_LENGTH) || 'someone';
    let text = `<at>${name}</at>`;
    // Teams pairs a mention with its entity by this text, so namesakes must differ.
    for (let count = 2; taken.has(text); count++) text = `<at>${name} (${count})</at>`;
    taken.add(text);
    entities.push({ type: 'mention', text, mentioned });
    return text;
  });
  const line = { type: 'TextBlock', text: tags.join(', '), wrap: true };
  return { ...card, body: belowHeading(card, [line]), msteams: { ...teams, entities } };
}

/** The card's body, with `elements` after the coloured band that it may start with. */
export function belowHeading(
  { body = [] }: Card,
  elements: NonNullable<Card['body']>,
): Card['body'] {
  return body.toSpliced(body[0]?.bleed === true ? 1 : 0, 0, ...elements);
}
