import { toneOf } from '../../cards/tone.js';
import { isObject } from '../../text/json.js';
import { Fields, textOf } from '../fields.js';
import { firstItems, peekList, plainWords, type Label, type Traits } from '../traits.js';
import { factsOf, type TypedFact } from './facts.js';

export function traitsOf(card: Fields): Traits {
  const sections = [card, ...peekList(card, 'sections')];
  const title = sections
    .slice(0, 2)
    .map((section) => textOf(section.peek('title')) ?? textOf(section.peek('activityTitle')))
    .find(Boolean);
  return {
    format: 'messagecard',
    title: plainWords(title),
    tone: toneOf(textOf(card.peek('themeColor')) ?? ''),
    own: factLabels(sections),
  };
}

function* factLabels(sections: Fields[]): Generator<Label> {
  for (const section of sections) {
    const given = firstItems(section, 'facts');
    // Finding out how facts are spelt is slow, and the sender waits.
    const facts = given.every(isUsual) ? given : factsOf(new Fields({ facts: given }));
    // Senders often end a fact's name with a colon.
    for (const { name, value } of facts)
      yield [plainWords(textOf(name)).trim().replace(/:$/, ''), plainWords(textOf(value))];
  }
}

function isUsual(fact: unknown): fact is TypedFact {
  return isObject(fact) && typeof fact.name === 'string' && typeof fact.value === 'string';
}
