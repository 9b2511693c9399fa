import type { Card } from '../../cards/card.js';
import type { Warn } from '../../cards/markup/blocks.js';
import { isObject, listOf } from '../../text/json.js';
import { textOf } from '../fields.js';

/** Versions are all 1.x, so each is its minor number here. Teams reportedly shows none above this. */
const SAFE = 5;
const TYPE_SINCE = new Map<unknown, number>([
  ['Media', 1],
  ['ActionSet', 2],
  ['RichTextBlock', 2],
  ['Action.ToggleVisibility', 2],
  ['Action.Execute', 4],
  ['Table', 5],
  ['Carousel', 6],
  ['Data.Query', 6],
]);
const PROPERTY_SINCE = new Map([
  ['label', 3],
  ['isRequired', 3],
  ['refresh', 4],
  ['authentication', 4],
  ['rtl', 5],
  ['captionSources', 6],
  ['labelPosition', 6],
  ['inputStyle', 6],
  ['metadata', 6],
]);

/** A version that Teams draws, and that has all that the card uses. */
export function versionOf(card: Card, warn: Warn): string {
  const given = textOf(card.version);
  const [, major, minor = '0'] = /^\s*v?(\d{1,3})(?:[.,](\d{1,3}))?/i.exec(given ?? '') ?? [];
  const asked = major === '1' ? Number(minor) : Number(major) > 1 ? Infinity : SAFE;
  const needed = neededBy(card);
  // Only a card that asked for it is given a version that may not be shown.
  const chosen = asked > SAFE ? Math.max(SAFE, needed) : Math.max(asked, Math.min(needed, SAFE));
  const version = `1.${chosen}`;
  if (given && card.version !== version)
    warn(`The card’s version ${given.slice(0, 20)} is posted as "${version}", which Teams draws.`);
  return version;
}

function neededBy(value: unknown): number {
  if (!isObject(value))
    return listOf(value).reduce<number>((most, item) => Math.max(most, neededBy(item)), 0);
  // A fallback is how a card means to use something newer than its version.
  const isOptional = value.fallback !== undefined && value.type !== 'Action.Execute';
  let needed = isOptional ? 0 : (TYPE_SINCE.get(value.type) ?? 0);
  for (const key of Object.keys(value)) {
    if (key !== 'data')
      needed = Math.max(needed, PROPERTY_SINCE.get(key) ?? 0, neededBy(value[key]));
  }
  return needed;
}
