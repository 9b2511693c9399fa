import { sha256 } from '../runtime/secrets.js';

/** How many different sets of labels an alert remembers, for cards that are behind its posts. */
const SCOPES_KEPT = 4;
const ID_LENGTH = 11;

/** Labels that an alert must all have, with exactly these values, for a silence to hide it. */
export type Matchers = [name: string, value: string][];

/** A silence that someone has made in Alertmanager with a card's button. */
export interface Silence {
  by: string;
  from: number;
  until: number;
  matchers: Matchers;
}

/** What the Silence buttons and link on the card of one post would silence. */
export interface SilenceScope {
  /** A hash of the matchers. Buttons carry only this, since a client can change a button's data. */
  id: string;
  matchers: Matchers;
  /** The link to Alertmanager's form, filled in with the same matchers. */
  form?: string;
}

/** Puts a post's scope at the end of an alert's recent ones. */
export function withScope(
  scopes: SilenceScope[],
  matchers: Matchers,
  form: string | undefined,
): SilenceScope[] {
  const id = sha256(JSON.stringify(matchers)).slice(0, ID_LENGTH);
  const others = scopes.filter((scope) => scope.id !== id);
  return [...others, { id, matchers, form }].slice(-SCOPES_KEPT);
}

/** Whether a silence with these matchers hides every alert that has `labels`. */
export function covers(matchers: Matchers, labels: Matchers): boolean {
  const values = new Map(labels);
  return matchers.every(([name, value]) => values.get(name) === value);
}

/** In Alertmanager's syntax: `{name="value", …}`, with each value a JSON string. */
export function matchersText(matchers: Matchers): string {
  return `{${matchers.map(([name, value]) => `${name}=${JSON.stringify(value)}`).join(', ')}}`;
}
