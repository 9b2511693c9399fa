import assert from 'node:assert/strict';
import { linesOf } from './cards.js';

/** What a reader sees of a card: its lines without their links' addresses, and its buttons. */
export function visibleText(card) {
  const lines = linesOf(card).map((line) => line.replace(/\[([^\]]*)\]\(\S*?\)/g, '$1'));
  return [...lines, ...(card.actions ?? []).map(({ title }) => title)].join('\n');
}

/** What holds for the card of any event of any service. */
export function assertShort(card, name) {
  const text = visibleText(card);
  assert.ok(text.length < 2000, `${name} shows ${text.length} characters`);
  assert.doesNotMatch(JSON.stringify(card), /undefined|NaN|\[object /, name);
}
