import { withBudget } from '../cards/budget.js';
import { wordsOfMarkup } from '../cards/markup/parse.js';
import { summaryOf } from '../cards/summary.js';
import type { Tone } from '../cards/tone.js';
import type { LabelEntries } from '../model/labels.js';
import { Fields, textOf } from './fields.js';
import { isSecretName } from './mask.js';

/** The sender waits while labels are found, so no more than this is looked at. */
export const MOST = { items: 100, characters: 500, markup: 1000, parsedBytes: 20_000 };

export type Label = readonly [name: string, value: string | undefined];

/** What a format can tell of a post without drawing it. */
export interface Traits {
  /** As a user would spell it in a route. */
  format: string;
  title?: string;
  tone?: Tone;
  /** The payload's own labels. */
  own?: Iterable<Label>;
}

/** The labels that every post has come first, so that no field of a payload takes their place. */
export function labelsFrom(traits: (() => Traits) | undefined, summary: string): LabelEntries {
  return withBudget(MOST.parsedBytes, () => {
    const { format = 'json', title = '', tone = 'emphasis', own = [] } = traits?.() ?? {};
    const labels: Label[] = [
      ['format', format],
      ['title', summaryOf(title, MOST.characters) || summary],
      ['tone', tone === 'emphasis' ? 'default' : tone],
    ];
    let seen = 0;
    for (const label of own) {
      if (!isSecretName(label[0].slice(-MOST.characters))) labels.push(label);
      if (++seen === MOST.items) break;
    }
    return labels;
  });
}

/** The words at the start of some markup. */
export function plainWords(markup = '', wordsOf = wordsOfMarkup): string {
  return wordsOf(markup.slice(0, MOST.markup));
}

/** Fields as labels, without those that hold lists or objects. */
export function* scalarLabels(entries: Iterable<[string, unknown]>): Generator<Label> {
  for (const [name, value] of entries) if (typeof value !== 'object') yield [name, textOf(value)];
}

/** The start of a list, as it came. A lone item counts as a list. */
export function firstItems(fields: Fields, name: string): unknown[] {
  const given = fields.peek(name);
  return Array.isArray(given) ? given.slice(0, MOST.items) : [given];
}

/** The first objects of a list, as copies: what is read of them does not count as shown. */
export function peekList(fields: Fields, name: string): Fields[] {
  return new Fields({ items: firstItems(fields, name) }).list('items').slice(0, MOST.items);
}
