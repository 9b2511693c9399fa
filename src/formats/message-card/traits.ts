import { toneOf } from '../../cards/tone.js';
import { Fields, textOf } from '../fields.js';
import { firstItems, peekList, plainWords, type Label, type Traits } from '../traits.js';
import { factsOf } from './facts.js';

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
    // Senders often end a fact's name with a colon.
    for (const { name, value } of factsOf(new Fields({ facts: firstItems(section, 'facts') })))
      yield [plainWords(name).trim().replace(/:$/, ''), plainWords(value)];
  }
}
